import { bitLength, type Dyadic, dyadic } from './dyadic.js';

/**
 * x / y to more than `precision` bits, the last of them sticky, so that rounding it to that precision
 * gives what rounding the exact quotient would.
 */
export function divideSticky(x: Dyadic, y: Dyadic, precision: number): Dyadic {
  const [dividend, divisor] = [magnitudeOf(x), magnitudeOf(y)];
  const shift = Math.max(0, precision + 3 + bitLength(divisor) - bitLength(dividend));
  const scaled = dividend << BigInt(shift);
  const quotient = (scaled / divisor) | (scaled % divisor === 0n ? 0n : 1n);
  const negative = x.mantissa < 0n !== y.mantissa < 0n;
  return dyadic(negative ? -quotient : quotient, x.exponent - y.exponent - shift);
}

/** ⌊log₂ |x|⌋, for x other than zero. */
export function binadeOf(x: Dyadic): number {
  return bitLength(magnitudeOf(x)) - 1 + x.exponent;
}

export function magnitudeOf(x: Dyadic): bigint {
  return x.mantissa < 0n ? -x.mantissa : x.mantissa;
}
