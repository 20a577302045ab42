import { expect, test } from 'vitest';
import { measureCost } from '../../analysis/cost.js';
import { assembleCircuit } from '../../checkers/assemble.js';
import { fma } from '../../core/designs/fma/fma.js';
import { balancedPipeline } from '../../core/netlist/latency.js';
import { Random } from '../../core/random.js';
import { simulate, simulateCycles } from '../../core/simulation/simulate.js';
import { awkwardOperation } from '../support/operands.js';

const build = (spec) => assembleCircuit({ design: fma, format: 'binary16', ...spec }).netlist;

test.each([0, 1, 2, 4, 9])(
  'with %i stages, each result and its alarm leave that many clocks later',
  (stages) => {
    const netlist = build({
      stages,
      protection: 'full',
      protect: stages ? ['parity:adder', 'parity:pack'].slice(stages === 1 ? 1 : 0) : [],
    });
    expect(balancedPipeline(netlist).latency).toBe(stages);
    const random = new Random(stages);
    const operations = Array.from({ length: 60 }, () => awkwardOperation(random, netlist.inputs));
    const expected = simulate(build({ stages: 0 }), operations);
    expect(simulateCycles(netlist, operations).slice(stages)).toEqual(expected.slice(0, 60 - stages));
  },
);

test('stages are about equally long, and a checker lengthens none', () => {
  const { stages, unpipelinedDelay, datapathDelay } = measureCost(build({ protection: 'full' }));
  expect(datapathDelay).toBeLessThanOrEqual((unpipelinedDelay / 4) * 1.2);
  for (const { delay } of stages.slice(0, 4)) expect(delay).toBeLessThanOrEqual(datapathDelay);
});

test('the datapath has the same gates and names under every checker', () => {
  const datapath = ({ names, blocks, blockOf }) =>
    names.filter((_, net) => blocks[blockOf[net]]?.checker === false).sort();
  const plain = datapath(build({ checker: 'none' }));
  for (const spec of [{ checker: 'mod3' }, { checker: 'duplicate' }, { protection: 'full' }]) {
    expect(datapath(build(spec))).toEqual(plain);
  }
});

test('every gate is named within its block', () => {
  const { names, blocks, blockOf } = build({ protection: 'full' });
  expect(
    names.filter((name, net) => blockOf[net] >= 0 && !name.startsWith(`${blocks[blockOf[net]].name}/`)),
  ).toEqual([]);
});
