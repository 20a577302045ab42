import { expect, test } from 'vitest';
import { attachChecker } from '../../checkers/attach.js';
import { GENERATORS } from '../../checkers/kinds.js';
import { evaluateExpression, residueOf } from '../../core/identity/evaluate.js';
import * as expressions from '../../core/identity/expression.js';
import { Circuit } from '../../core/netlist/circuit.js';
import { freeze } from '../../core/netlist/freeze.js';
import { Random } from '../../core/random.js';
import { readWord } from '../../core/simulation/planes.js';
import { probeOperations, simulateCycles } from '../../core/simulation/simulate.js';
import { awkwardBits } from '../support/operands.js';

const {
  chosen,
  constant,
  minus,
  previous,
  product,
  scaled,
  shiftedLeft,
  shiftedRight,
  signed,
  sum,
  unsigned,
} = expressions;

function randomExpression(random, words, depth, built) {
  const inner = () => randomExpression(random, words, depth - 1, built);
  const word = () => random.pick(words);
  const count = () => word().slice(0, 1 + random.below(8));
  const leaves = [
    () => unsigned(word()),
    () => signed(word()),
    () => constant(random.below(999) - 500),
    () => random.pick(built),
  ];
  const branches = [
    () => sum(inner(), inner(), inner()),
    () => product(inner(), inner()),
    () => scaled(inner(), random.below(21) - 10),
    () => random.pick([shiftedLeft, shiftedRight])(inner(), count(), count()),
    () => minus(inner()),
    () => minus(inner(), word()[0]),
    () => chosen(word()[0], inner(), inner()),
  ];
  built.push(random.pick(depth === 0 ? leaves : branches)());
  return built.at(-1);
}

test('the alarm is high exactly when the two sides of a random equation differ modulo M', () => {
  const outcomes = new Set();
  for (let seed = 0; seed < 210; seed++) {
    const random = new Random(seed);
    const m = 2 + (seed % 7);
    const circuit = Circuit.create('equation');
    const words = [1, 5, 13, 40].map((width) => circuit.input(`x${width}`, width));
    circuit.output('y', words[0]);
    const built = [constant(0)];
    const [left, right] = [3, 1].map((depth) => randomExpression(random, words, depth, built));
    const spec = {
      checker: `mod${2 ** m - 1}`,
      generator: random.pick(GENERATORS),
      transformations: seed % 5 > 0,
    };
    const { netlist } = attachChecker(freeze(circuit.graph).netlist, [{ name: 'random', left, right }], spec);
    const operations = Array.from({ length: 64 }, () =>
      Object.fromEntries(netlist.inputs.map(({ name, nets }) => [name, awkwardBits(random, nets.length)])),
    );
    probeOperations(netlist, operations, (values, lane) => {
      const [x, y] = [left, right].map((side) =>
        residueOf(
          evaluateExpression(side, (word) => readWord(values, word, lane)),
          m,
        ),
      );
      if ((readWord(values, netlist.alarm.nets, lane) === 1n) !== (x !== y))
        throw new Error(`seed ${seed}: ${x} against ${y}`);
      outcomes.add(x === y);
    });
  }
  expect(outcomes.size).toBe(2);
});

test('a shadow residue follows an accumulator, and alarms when it wraps', () => {
  const circuit = Circuit.create('counter');
  const [step] = circuit.input('step', 1);
  const count = circuit.register('count', 2);
  count.load([
    circuit.xor(count.value[0], step),
    circuit.xor(count.value[1], circuit.and(count.value[0], step)),
  ]);
  circuit.output('count', count.value);
  const { netlist } = freeze(circuit.graph);
  const right = unsigned(netlist.outputs[0].nets);
  const left = previous(sum(right, unsigned(netlist.inputs[0].nets)));
  const checked = attachChecker(netlist, [{ name: 'count', left, right }], { checker: 'mod7' }).netlist;
  const seen = simulateCycles(
    checked,
    [1n, 1n, 0n, 1n, 1n, 1n, 0n].map((value) => ({ step: value })),
  );
  expect(seen.map(({ alarm }) => Number(alarm))).toEqual([0, 0, 0, 0, 0, 1, 0]);
});
