import { freeze } from '../../core/netlist/freeze.js';
import { Graph } from '../../core/netlist/graph.js';
import { Gate, Role } from '../../core/netlist/netlist.js';
import { Random } from '../../core/random.js';
import { randomPipeline } from './random-pipeline.js';

/** A random pipeline with flip-flops fed back into it. Some start high, and some hold their value. */
export function randomMachine(seed, gatesPerStage = 20) {
  const random = new Random('machine', seed);
  const graph = Graph.from(randomPipeline(seed, gatesPerStage));
  const gates = [...graph.nodes.keys()].filter(
    (net) => graph.nodes[net].fanins.length > 0 && graph.nodes[net].role !== Role.Observer,
  );
  const add = (kind, fanins) =>
    graph.add({ kind, role: Role.Cell, fanins, name: 'state', block: graph.block('loop') });
  for (let loops = 2 + random.below(gatesPerStage >> 1); loops > 0; loops--) {
    const flipFlop = add(Gate.Dff, []);
    const next = random.pick(gates);
    const holds = random.below(2) === 0;
    graph.nodes[flipFlop].fanins = [holds ? add(Gate.Mux, [random.pick(gates), flipFlop, next]) : next];
    graph.nodes[flipFlop].startsHigh = random.below(3) === 0;
    for (let uses = random.below(4); uses > 0; uses--) {
      const { fanins } = graph.nodes[random.pick(gates)];
      fanins[random.below(fanins.length)] = flipFlop;
    }
  }
  return freeze(graph).netlist;
}
