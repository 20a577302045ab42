import { describe, expect, test } from 'vitest';
import { assembleCircuit } from '../../checkers/assemble.js';
import { findDesign } from '../../core/designs/registry.js';
import { settingsFor } from '../../core/designs/settings.js';
import { InputError } from '../../core/errors.js';
import { dyadic, equalExact } from '../../core/float/dyadic.js';
import { roundExact } from '../../core/float/encoding.js';
import { parseFormat } from '../../core/float/format.js';
import { Random } from '../../core/random.js';
import { simulate, simulateCycles } from '../../core/simulation/simulate.js';
import { columnOperation } from '../support/column-operands.js';

const netlistOf = (id, choices) =>
  assembleCircuit({ design: findDesign(id), checker: 'none', ...choices }).netlist;
const bitsOf = (format, value) => roundExact(parseFormat(format), dyadic(BigInt(value * 2 ** 80), -80)).bits;

describe('a systolic column', () => {
  const sideBySide = (values) =>
    values.reduceRight((port, value) => (port << 16n) | bitsOf('bfloat16', value), 0n);
  const column = (options, a, b, c) => {
    const netlist = netlistOf('approx-pe', { stages: 0, options: { rows: '2', result: 'wide', ...options } });
    return simulate(netlist, [{ a: sideBySide(a), b: sideBySide(b), c: bitsOf('e8m15', c) }])[0].y;
  };

  test('loses a small product after a cancellation only if it normalises approximately', () => {
    const operands = [[-1, 2 ** -10], [1, 2 ** -10], 1 + 2 ** -12];
    expect(column({}, ...operands)).toBe(bitsOf('e8m15', 2 ** -12));
    expect(column({ normalise: 'exact' }, ...operands)).toBe(bitsOf('e8m15', 2 ** -12 + 2 ** -20));
  });

  test('lets no zero product push bits out of the sum', () => {
    const c = 2 ** -30 + 2 ** -45;
    expect(column({}, [0, 2 ** 60], [2 ** 60, 0], c)).toBe(bitsOf('e8m15', c));
  });

  test('gives the same bits skewed and plain', () => {
    const [skewed, plain] = ['skewed', 'plain'].map((kind) =>
      netlistOf('skewed-pe', { stages: 0, options: { column: kind, result: 'wide' } }),
    );
    const random = new Random('skew');
    const settings = settingsFor(findDesign('skewed-pe'));
    const operations = Array.from({ length: 1000 }, () => columnOperation(random, skewed.inputs, settings));
    expect(simulate(skewed, operations)).toEqual(simulate(plain, operations));
  });

  test('refuses factors whose partial sums no format holds', () => {
    expect(() => netlistOf('skewed-pe', { format: 'binary128' })).toThrow(InputError);
  });
});

describe('loop-mac', () => {
  const LATENCY = 9;
  const INFINITY = 0x7f800000n;
  const single = (value) => bitsOf('binary32', value);
  const netlist = netlistOf('loop-mac');
  const cyclesOf = (terms, restartAt) =>
    [...terms, ...Array(LATENCY).fill(0)].map((term, cycle) => ({
      a: single(term),
      b: single(1),
      restart: BigInt(cycle === restartAt),
    }));
  const sums = (terms, restartAt) => simulateCycles(netlist, cyclesOf(terms, restartAt)).slice(LATENCY);

  test('takes a product in every cycle, and keeps guard bits that a chain of FMAs would round away', () => {
    const seen = sums([0, 1, 2 ** -30, -1, 5, -7], 4).map(({ y }) => y);
    expect(seen).toEqual([0, 1, 1, 2 ** -30, 5, -2].map(single));
  });

  test('shows an overflow of its window four times, starts again, and stays broken until a restart', () => {
    const seen = sums([1, 2 ** 17, 1, 1, 1, 3, 4, 5], 7);
    expect(seen.map(({ y }) => y)).toEqual([single(1), ...Array(4).fill(INFINITY), ...[3, 7, 5].map(single)]);
    expect(seen.map(({ broken }) => Number(broken))).toEqual([0, 1, 1, 1, 1, 1, 1, 0]);
  });

  test('pairs each result with the exact sum since its restart', () => {
    const design = findDesign('loop-mac');
    const read = design.exact(settingsFor(design));
    const cycles = cyclesOf([1, 2 ** -60, 3], 2);
    const readings = simulateCycles(netlist, cycles).flatMap((outputs, cycle) =>
      read(cycles[cycle], outputs),
    );
    const wanted = [dyadic(1n), dyadic(2n ** 60n + 1n, -60), dyadic(3n)];
    expect(readings.map(({ terms }, index) => equalExact(terms[0].value, wanted[index]))).toEqual([
      true,
      true,
      true,
    ]);
  });

  test('refuses guard bits that leave no room for a product', () => {
    expect(() => netlistOf('loop-mac', { format: 'binary64', options: { guard: '16' } })).toThrow(
      /at least 27/,
    );
  });
});
