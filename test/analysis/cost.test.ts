import { expect, test } from 'vitest';
import { measureCost } from '../../analysis/cost.js';
import { fullAdder } from '../../core/arithmetic/counters.js';
import { Circuit } from '../../core/netlist/circuit.js';
import { freeze } from '../../core/netlist/freeze.js';
import { Gate } from '../../core/netlist/netlist.js';

test('area and delay equal a count by hand, by block and by stage', () => {
  const circuit = Circuit.create('counted');
  const x = circuit.input('x', 4);
  const adder = circuit.block('adder');
  const { sum, carry } = fullAdder(adder, x.slice(0, 3), 'cell');
  const held = [sum, carry].map((net) => adder.gate(Gate.Dff, [net], 'held'));
  const select = circuit.block('select');
  circuit.output('y', [select.mux(held[0], held[1], select.not(held[1]))]);
  const generators = circuit.checkerBlock('checker').block('generators');
  const parity = generators.gate(Gate.Dff, [generators.gate(Gate.Xor, [...x, sum], 'parity')], 'held');
  circuit.graph.alarm = { name: 'alarm', nets: [parity] };
  circuit.graph.observed = [circuit.observerBlock('observer').xor(held[0], held[1])];

  expect(measureCost(freeze(circuit.graph).netlist, new Map([[parity, { areaFactor: 1.5 }]]))).toMatchObject({
    area: 7 + 3 + 8,
    gates: 5 + 2 + 1,
    flipFlops: 3,
    delay: 4 + 6,
    datapathDelay: 4,
    unpipelinedDelay: 6,
    datapathArea: 10,
    checkerArea: 8,
    hardeningArea: 3,
    checkerParts: { generators: 8, multiplier: 0, rest: 0 },
    blocks: [
      { block: 'adder', area: 7, delay: 4, flipFlops: 2 },
      { block: 'select', area: 3, delay: 2 },
      { block: 'checker/generators', area: 8, delay: 6, checker: true },
    ],
    stages: [
      { stage: 1, area: 15, flipFlops: 3, datapathDelay: 4, delay: 10 },
      { stage: 2, area: 3, flipFlops: 0, delay: 2 },
    ],
  });
});
