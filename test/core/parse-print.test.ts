import { expect, test } from 'vitest';
import { toNumber } from '../../core/float/convert.js';
import { dyadic } from '../../core/float/dyadic.js';
import { decode } from '../../core/float/encoding.js';
import { floatFormat, parseFormat } from '../../core/float/format.js';
import { parseValue } from '../../core/float/parse.js';
import { decimalValue, hexFloat } from '../../core/float/print.js';
import { Random } from '../../core/random.js';

test.each([
  // Just above a tie: through a double it would round down.
  ['binary32', '1.00000005960464477539062500000001', 0x3f800001n],
  ['binary32', '1.000000059604644775390625', 0x3f800000n],
  ['binary128', '0.1', 0x3ffb999999999999999999999999999an],
  ['binary64', '-0', 1n << 63n],
  ['binary64', '1.5D+0', 0x3ff8000000000000n],
  ['binary64', '0x1p-1074', 1n],
  ['binary16', '-0X1.8P1', 0xc200n],
  ['binary16', '65519.99', 0x7bffn],
  ['binary16', '65520', 0x7c00n],
  ['binary16', '2.9802322387695313e-8', 1n],
  ['binary16', '1e99999999999999999999', 0x7c00n],
  ['binary16', '-1e-99999999999999999999', 0x8000n],
  ['binary16', '-Infinity', 0xfc00n],
  ['e4m3', '448', 0x7en],
  ['e4m3', 'NaN', 0x7fn],
])('in %s, %s is read correctly', (format, text, bits) => {
  expect(parseValue(parseFormat(format), text)).toBe(bits);
});

test.each(['', '.', 'e5', '1e', '--1', '1.2.3', '0x', '0xp1', '1 2'])('%j is no number', (text) => {
  expect(parseValue(parseFormat('binary64'), text)).toBeUndefined();
});

test("exact parsing agrees with JavaScript's", () => {
  const sameAsDouble = floatFormat(11, 52);
  const random = new Random('parse');
  for (let trial = 0; trial < 2000; trial++) {
    const text = `${random.bits(1 + random.below(70))}.${random.bits(8)}e${random.below(680) - 360}`;
    expect(toNumber(decode(sameAsDouble, parseValue(sameAsDouble, text)))).toBe(Number(text));
  }
});

test.each(['e2m1', 'e4m3', 'binary16', 'binary64', 'binary128'])(
  'what is printed in %s reads back',
  (name) => {
    const format = parseFormat(name);
    const random = new Random('print');
    for (let trial = 0; trial < 30; trial++) {
      const bits = random.bits(format.width);
      const decoded = decode(format, bits);
      if (decoded.kind === 'nan') continue;
      expect(parseValue(format, decimalValue(format, bits))).toBe(bits);
      if (decoded.value?.mantissa) expect(parseValue(format, hexFloat(decoded.value))).toBe(bits);
    }
  },
);

test('numbers are printed briefly', () => {
  const format = parseFormat('binary64');
  for (const text of ['0.1', '-448', '1000000', '0.00125', '1e-7', '1.7976931348623157e308', '-0', '-inf']) {
    expect(decimalValue(format, parseValue(format, text))).toBe(text);
  }
  expect([dyadic(48n, -2), dyadic(-54n, -4)].map(hexFloat)).toEqual(['0xC', '-0x1Bp-3']);
});
