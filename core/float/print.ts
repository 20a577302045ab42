import { bitLength, type Dyadic } from './dyadic.js';
import { decode } from './encoding.js';
import type { FloatFormat } from './format.js';
import { parseValue } from './parse.js';
import { binadeOf, magnitudeOf } from './ratio.js';

/** Upper-case hex of a fixed width, as TestFloat writes it. */
export function hexBits(bits: bigint, width: number): string {
  return bits
    .toString(16)
    .toUpperCase()
    .padStart(Math.ceil(width / 4), '0');
}

/** A short decimal that reads back as the same number. */
export function decimalValue(format: FloatFormat, bits: bigint): string {
  const decoded = decode(format, bits);
  if (decoded.kind === 'nan') return 'nan';
  const sign = decoded.negative ? '-' : '';
  if (decoded.kind === 'infinity') return `${sign}inf`;
  if (decoded.value.mantissa === 0n) return `${sign}0`;
  // Narrow formats get up to six digits, or 448 would be shown as 450.
  for (let digits = 6; ; digits++) {
    const text = decimal(decoded.value, digits);
    if (parseValue(format, text) === bits) return text;
  }
}

/** An exact number to so many significant digits, however far outside the range of a double. */
export function decimal(value: Dyadic, digits: number): string {
  if (value.mantissa === 0n) return '0';
  const scaledBy = (power: number): string => {
    const [up, down] = [1, -1].map(
      (side) => (10n ** BigInt(Math.max(0, side * power))) << BigInt(Math.max(0, side * value.exponent)),
    );
    return String((2n * magnitudeOf(value) * up + down) / (2n * down));
  };
  let exponent = Math.floor(binadeOf(value) * Math.log10(2));
  while (scaledBy(digits - 1 - exponent).length > digits) exponent++;
  const figures = scaledBy(digits - 1 - exponent).replace(/0+$/, '');
  return (value.mantissa < 0n ? '-' : '') + placePoint(figures, exponent);
}

/** An exact number in hex, with a power of two only if it needs one: `0xC`, `-0x1Bp-3`. */
export function hexFloat(value: Dyadic): string {
  if (value.mantissa === 0n) return '0';
  const magnitude = magnitudeOf(value);
  const zeros = bitLength(magnitude & -magnitude) - 1;
  const lowestBit = value.exponent + zeros;
  const shift = lowestBit >= 0 && lowestBit < 64 ? -value.exponent : zeros;
  const power = value.exponent + shift;
  return `${value.mantissa < 0n ? '-' : ''}0x${hexBits(magnitude >> BigInt(shift), 1)}${power ? `p${power}` : ''}`;
}

function placePoint(figures: string, exponent: number): string {
  const pointAfter = (count: number): string =>
    figures.length > count
      ? `${figures.slice(0, count)}.${figures.slice(count)}`
      : figures.padEnd(count, '0');
  if (exponent < -5 || exponent > 15) return `${pointAfter(1)}e${exponent}`;
  return exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${figures}` : pointAfter(exponent + 1);
}
