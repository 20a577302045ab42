import { InputError } from '../errors.js';
import { freeze } from '../netlist/freeze.js';
import { Graph } from '../netlist/graph.js';
import {
  allOutputs,
  faninsOf,
  type Gate,
  type Net,
  type Netlist,
  ONE,
  type Role,
  ZERO,
} from '../netlist/netlist.js';
import { hardwareNodes } from './hardware.js';

/**
 * The checker's blocks as a circuit of their own. A port of the unit that it reads, input or output,
 * becomes an input of the same name; every other tapped net becomes a one-bit input named after its site.
 */
export function checkerAlone(netlist: Netlist): Netlist {
  const inChecker = (net: Net): boolean => netlist.blocks[netlist.blockOf[net]]?.checker === true;
  const hardware = hardwareNodes(netlist);
  const nodes = hardware.filter(inChecker);
  if (nodes.length === 0)
    throw new InputError('this circuit has no checker to export. Choose one with --checker.');
  const readBy = (readers: Net[]): Set<Net> => new Set(readers.flatMap((net) => [...faninsOf(netlist, net)]));
  const taps = new Set([...readBy(nodes)].filter((net) => net > ONE && !inChecker(net)));

  const graph = new Graph(`${netlist.name}_checker`);
  const moved: Net[] = [ZERO, ONE];
  for (const { name, nets, meaning } of [...netlist.inputs, ...netlist.outputs]) {
    if (nets.some(inChecker) || !nets.some((net) => taps.has(net))) continue;
    for (const [bit, input] of graph.addInput(name, nets.length, meaning).entries())
      moved[nets[bit]] ??= input;
  }
  for (const net of [...taps].sort((a, b) => a - b)) moved[net] ??= graph.addInput(netlist.names[net], 1)[0];

  const startsHigh = new Set(netlist.startsHigh);
  for (const net of nodes) {
    moved[net] = graph.add({
      kind: netlist.kinds[net] as Gate,
      role: netlist.roles[net] as Role,
      fanins: [],
      name: netlist.names[net],
      block: graph.block(netlist.blocks[netlist.blockOf[net]].name, true),
      startsHigh: startsHigh.has(net),
      libraryCell: netlist.libraryCells?.get(net),
    });
  }
  for (const net of nodes)
    graph.nodes[moved[net]].fanins = Array.from(faninsOf(netlist, net), (fanin) => moved[fanin]);

  // Whatever else the unit takes from the checker leaves as a one-bit output.
  const { alarm } = netlist;
  const ownsAlarm = alarm !== undefined && inChecker(alarm.nets[0]);
  if (ownsAlarm) graph.alarm = { ...alarm, nets: [moved[alarm.nets[0]]] };
  const leaving = readBy(hardware.filter((net) => !inChecker(net)));
  for (const port of ownsAlarm ? netlist.outputs : allOutputs(netlist))
    for (const net of port.nets) leaving.add(net);
  graph.outputs = [...leaving]
    .filter(inChecker)
    .map((net) => ({ name: netlist.names[net], nets: [moved[net]] }));
  return freeze(graph).netlist;
}
