import { describe, expect, test } from 'vitest';
import { assembleCircuit } from '../../checkers/assemble.js';
import { cascade } from '../../core/designs/multiply-then-add/cascade/cascade.js';
import { separated } from '../../core/designs/multiply-then-add/separated/separated.js';
import { split } from '../../core/designs/multiply-then-add/split/split.js';
import { unfused } from '../../core/designs/multiply-then-add/unfused/unfused.js';
import { parseFormat } from '../../core/float/format.js';
import { referenceFma } from '../../core/float/reference.js';
import { Random } from '../../core/random.js';
import { simulate, simulateCycles } from '../../core/simulation/simulate.js';
import { cancellingOperation } from '../support/close-operands.js';
import { cornerCases } from '../support/designs.js';

const view = new DataView(new ArrayBuffer(8));
function bitsOf(number) {
  view.setFloat64(0, number);
  return Number.isNaN(number) ? 0x7ff8000000000000n : view.getBigUint64(0);
}
function numberOf(bits) {
  view.setBigUint64(0, bits);
  return view.getFloat64(0);
}

function unchecked(design, choices, count) {
  const stages = design.stages === 'own' ? undefined : 0;
  const { netlist } = assembleCircuit({ design, ...choices, checker: 'none', stages });
  return {
    netlist,
    cases: cornerCases({ design, operation: cancellingOperation }, choices, netlist.inputs, count),
  };
}

test.each(['resolved', 'carry-save'])(
  'a cascade with a %s product takes its own bypass for the rounded result',
  (product) => {
    const format = parseFormat('e5m4');
    const { netlist, cases } = unchecked(cascade, { format: format.name, options: { product } }, 1500);
    const first = simulate(netlist, cases);
    expect(first.filter((result) => result.bypass_increment).length).toBeGreaterThan(200);
    ['a', 'b', 'c'].forEach((port, index) => {
      const next = first.map((result, at) => ({
        ...cases.at(at - 1),
        rm: 0n,
        op: 0n,
        [port]: result.bypass,
        increment: result.bypass_increment << BigInt(index),
      }));
      const wanted = next.map((operation, at) => {
        const { a, b, c } = { ...operation, [port]: first[at].y };
        return referenceFma(format, a, b, c).bits;
      });
      expect(simulate(netlist, next).map(({ y }) => y)).toEqual(wanted);
    });
  },
);

test.each([separated, split])("$id multiplies and adds alone as the processor's doubles do", (design) => {
  const { netlist, cases } = unchecked(design, {}, 600);
  const operations = cases.map((operation, at) => ({ ...operation, rm: 0n, op: 0n, mode: at % 2 ? 1n : 2n }));
  const wanted = operations.map(({ a, b, c, mode }) =>
    bitsOf(mode === 1n ? numberOf(a) * numberOf(b) : numberOf(a) + numberOf(c)),
  );
  expect(simulate(netlist, operations).map(({ y }) => y)).toEqual(wanted);
});

describe('unfused', () => {
  test("rounds twice as the processor's doubles do, and neither loses nor repeats a result", () => {
    const random = new Random('handshake');
    const { netlist, cases } = unchecked(unfused, {}, 200);
    const draining = new Array(6).fill({ ...cases[0], idle: 1n, stall: 0n });
    const cycles = [
      ...cases.map((inputs) => ({ ...inputs, rm: 0n, op: 0n, idle: random.below(5) ? 0n : 1n })),
      ...draining,
    ];
    const seen = simulateCycles(netlist, cycles);
    const accepted = cycles.filter(({ idle }, cycle) => !idle && seen[cycle].ready);
    const taken = seen.filter(({ valid }, cycle) => valid && !cycles[cycle].stall);
    expect(seen.some(({ ready }) => !ready)).toBe(true);
    expect(taken.map(({ y }) => y)).toEqual(
      accepted.map(({ a, b, c }) => bitsOf(numberOf(a) * numberOf(b) + numberOf(c))),
    );
  });

  test.each([0, 3])('gives a result in every cycle after 2 + %i, while nothing stalls', (delay) => {
    const { netlist, cases } = unchecked(
      unfused,
      { format: 'e2m1', options: { delay: `${delay}`, queue: '1' } },
      10,
    );
    const seen = simulateCycles(
      netlist,
      cases.map((inputs) => ({ ...inputs, idle: 0n, stall: 0n })),
    );
    expect(seen.map(({ valid, ready }) => [valid, ready])).toEqual(
      cases.map((_, cycle) => [cycle < 2 + delay ? 0n : 1n, 1n]),
    );
  });
});
