import { expect, test } from 'vitest';
import { severityOf, UNBOUNDED_ERROR_BIN, WEIGHT_PER_ESCAPE } from '../../analysis/severity.js';
import { floatPort, plainPort } from '../support/ports.js';

const OUTPUTS = [floatPort('y', 'binary16', 'result'), plainPort('flags', 5, { kind: 'flags' })];
const pair = (good, faulty) => ({
  good: { y: BigInt(good), flags: 0n },
  faulty: { y: BigInt(faulty), flags: 1n },
});
const binsOf = (outputs, good, faulty) =>
  Object.fromEntries(
    severityOf(outputs, [pair(good, faulty)], 1).map(({ histogram, bin }) => [histogram, bin]),
  );

test.each([
  ['the last place of 1', 0x3c00, 0x3c01, { fraction_bit: 0, relative_error: -10 }],
  ['the last place of 1.5', 0x3e00, 0x3e01, { fraction_bit: 0, relative_error: -11 }],
  ['one ulp with a long carry', 0x3dff, 0x3e00, { fraction_bit: 9, relative_error: -11 }],
  ['a doubling', 0x3c00, 0x4000, { relative_error: 0 }],
  ['the sign', 0x3c00, 0xbc00, { relative_error: 1 }],
  ['a number for zero', 0, 1, { fraction_bit: 0, relative_error: UNBOUNDED_ERROR_BIN }],
  ['NaN for infinity', 0x7c00, 0x7e00, { relative_error: UNBOUNDED_ERROR_BIN }],
  ['another NaN', 0x7e00, 0x7e01, {}],
  ['the sign of zero', 0, 0x8000, {}],
  ['flags alone', 0x3c00, 0x3c00, {}],
])('%s', (_, good, faulty, bins) => {
  expect(binsOf(OUTPUTS, good, faulty)).toEqual(bins);
});

test('of several numbers the worst counts', () => {
  const outputs = [floatPort('y', 'binary16', 'result', 2)];
  expect(binsOf(outputs, 0x3c003c00, 0x3c103c01)).toEqual({ fraction_bit: 4, relative_error: -6 });
});

test('a case weighs as much as the escapes that it stands for', () => {
  const cases = [pair(0x3c00, 0x4000), pair(0x3c00, 0x4000), pair(0x3c00, 0xbc00), pair(0, 0)];
  const estimates = severityOf(OUTPUTS, cases, 1001).map((bin) => [
    bin.samples,
    bin.weight / WEIGHT_PER_ESCAPE,
  ]);
  expect(estimates).toEqual([
    [2, 500.5],
    [1, 250.25],
  ]);
  expect(severityOf(OUTPUTS, [], 0)).toEqual([]);
});
