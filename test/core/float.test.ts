import { expect, test } from 'vitest';
import { dyadic } from '../../core/float/dyadic.js';
import { roundExact } from '../../core/float/encoding.js';
import { Flag, parseFormat } from '../../core/float/format.js';
import { referenceFma } from '../../core/float/reference.js';
import { Random } from '../../core/random.js';
import { awkwardFloat } from '../support/operands.js';

test("the exact model adds and multiplies as this machine's doubles do", () => {
  const format = parseFormat('binary64');
  const view = new DataView(new ArrayBuffer(8));
  const number = (bits) => {
    view.setBigUint64(0, bits);
    return view.getFloat64(0);
  };
  const [one, minusZero] = [0x3ffn << 52n, 1n << 63n];
  const random = new Random('doubles');
  for (let count = 0; count < 3000; count++) {
    const centre = random.pick([0, -520, -1022, 512]);
    const [x, y] = [0, 1].map(() => awkwardFloat(random, format, centre, 30));
    expect(number(referenceFma(format, x, one, y).bits)).toBe(number(x) + number(y));
    expect(number(referenceFma(format, x, y, minusZero).bits)).toBe(number(x) * number(y));
  }
});

const OVERFLOW = Flag.Overflow | Flag.Inexact;

test.each([
  [448, 'near_even', 0x7e, 0],
  [464, 'near_even', 0x7e, Flag.Inexact],
  [465, 'near_even', 0x7f, OVERFLOW],
  [-465, 'near_even', 0x7f, OVERFLOW],
  [479, 'minMag', 0x7e, Flag.Inexact],
  [480, 'minMag', 0x7e, OVERFLOW],
  [-449, 'min', 0x7f, OVERFLOW],
  [-1000, 'max', 0xfe, OVERFLOW],
])('OCP e4m3 rounds %i under %s to its limit or NaN', (value, mode, bits, flags) => {
  expect(roundExact(parseFormat('e4m3'), dyadic(BigInt(value)), mode)).toEqual({ bits: BigInt(bits), flags });
});

test('formats are found by name in any case, and bad ones are refused', () => {
  expect(parseFormat(' TF32 ')).toMatchObject({ width: 19, bias: 127 });
  expect(parseFormat('e04m3').hasInfinity).toBe(false);
  expect(() => parseFormat('binary46')).toThrow('Did you mean');
  expect(() => parseFormat('e1m3')).toThrow('out of range');
  expect(() => parseFormat('e11m99999')).toThrow('out of range');
});
