import { Gate, type LibraryCell, type Net, type Netlist } from '../netlist/netlist.js';

/** Each library cell of a netlist once, by its flip-flop or else its last node. A checker's copy is another cell. */
export function libraryInstances({ libraryCells, blockOf, kinds }: Netlist): [Net, LibraryCell][] {
  const instances = new Map<string, [Net, LibraryCell]>();
  for (const [net, cell] of libraryCells ?? []) {
    const key = `${blockOf[net]} ${cell.instance}`;
    const earlier = instances.get(key);
    if (!earlier || kinds[earlier[0]] !== Gate.Dff) instances.set(key, [net, cell]);
  }
  return [...instances.values()];
}
