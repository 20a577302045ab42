import { Gate, type LibraryCell, type Net, type Netlist, Role } from '../netlist/netlist.js';

/** Each library cell of a netlist once, by its flip-flop or else its last node. A checker's copy is another cell. */
export function libraryInstances({
  libraryCells,
  blocks,
  blockOf,
  kinds,
  roles,
}: Netlist): [Net, LibraryCell][] {
  const instances = new Map<string, [Net, LibraryCell]>();
  for (const [net, cell] of libraryCells ?? []) {
    // A checker may copy a flip-flop's pins and enable logic without the flip-flop.
    if (blocks[blockOf[net]]?.checker && roles[net] !== Role.Cell) continue;
    const key = `${blockOf[net]} ${cell.instance}`;
    const earlier = instances.get(key);
    if (!earlier || kinds[earlier[0]] !== Gate.Dff) instances.set(key, [net, cell]);
  }
  return [...instances.values()];
}
