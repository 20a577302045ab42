import { parseFormat } from '../../core/float/format.js';
import { freeze } from '../../core/netlist/freeze.js';
import { Graph } from '../../core/netlist/graph.js';
import { Gate, ONE, Role, ZERO } from '../../core/netlist/netlist.js';
import { Random } from '../../core/random.js';

const WIDE_GATES = [Gate.And, Gate.Or, Gate.Nand, Gate.Nor, Gate.Xor, Gate.Xnor, Gate.Xor];

/** A balanced pipeline with every kind of gate, role and port, dead gates and repeated pins. */
export function randomPipeline(seed, gatesPerStage = 40) {
  const random = new Random('pipeline', seed);
  const graph = new Graph(`random${seed}`);
  const add = (kind, fanins, role = random.below(8) ? Role.Cell : Role.Internal) =>
    graph.add({
      kind,
      role,
      fanins,
      name: `n${graph.nodes.length}`,
      block: graph.block(random.pick(['p', 'q'])),
    });
  let nets = [...graph.addInput('a', 6), ...graph.addInput('b', 5)];
  const reach = random.pick([4, 12, 1000]);
  const pick = () =>
    random.below(60)
      ? nets[nets.length - 1 - random.below(Math.min(reach, nets.length))]
      : random.pick([ZERO, ONE]);
  const picks = (count) =>
    Array.from({ length: count }, () => (random.below(6) ? pick() : random.pick(nets)));

  const fullAdder = ([a, b, c]) => {
    const half = add(Gate.Xor, [a, b]);
    return [add(Gate.Xor, [half, c]), add(Gate.Or, [add(Gate.And, [a, b]), add(Gate.And, [half, c])])];
  };
  const makers = [
    () => fullAdder(picks(3)),
    () => [add(Gate.Mux, picks(3))],
    () => [add(random.pick([Gate.Not, Gate.Buf]), picks(1))],
    () => [add(Gate.Buf, picks(1), Role.Pin)],
    () => [add(random.pick(WIDE_GATES), picks(3 + random.below(4)))],
    ...Array(4).fill(() => [add(random.pick(WIDE_GATES), picks(2))]),
  ];
  for (let ranks = random.below(3); ranks >= 0; ranks--) {
    for (let gate = 0; gate < gatesPerStage; gate++) nets.push(...random.pick(makers)());
    if (ranks > 0) nets = picks(8 + (gatesPerStage >> 2)).map((net) => add(Gate.Dff, [net], Role.Cell));
  }

  const format = parseFormat(random.pick(['e2m1', 'e2m2', 'e4m3']));
  const width = random.pick([format.width, format.width + 1, 2 * format.width]);
  graph.outputs.push({ name: 'y', nets: picks(width), meaning: { kind: 'float', format, role: 'result' } });
  graph.outputs.push({ name: 'flags', nets: picks(2), meaning: { kind: 'flags' } });
  if (random.below(2)) graph.outputs.push({ name: 'z', nets: picks(2) });
  if (random.below(4)) graph.alarm = { name: 'alarm', nets: [add(Gate.And, picks(2))] };
  if (random.below(3) === 0) {
    const changed = (net) => add(Gate.Xor, [net, add(Gate.Golden, [net], Role.Observer)], Role.Observer);
    graph.observed = [pick(), add(Gate.And, picks(2).map(changed), Role.Observer), changed(pick())];
  }
  return freeze(graph).netlist;
}

/** Uniform bits on every input port, but only legal rounding modes. */
export function randomOperations(netlist, count, seed) {
  const random = new Random('operations', seed);
  const value = ({ nets, meaning }) =>
    meaning?.kind === 'rounding' ? BigInt(random.below(5)) : random.bits(nets.length);
  return Array.from({ length: count }, () =>
    Object.fromEntries(netlist.inputs.map((port) => [port.name, value(port)])),
  );
}
