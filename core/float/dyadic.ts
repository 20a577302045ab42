/** The exact number `mantissa` · 2^`exponent`. */
export interface Dyadic {
  readonly mantissa: bigint;
  readonly exponent: number;
}

export function dyadic(mantissa: bigint, exponent = 0): Dyadic {
  return { mantissa, exponent };
}

export function addExact(x: Dyadic, y: Dyadic): Dyadic {
  if (x.mantissa === 0n) return y;
  if (y.mantissa === 0n) return x;
  const exponent = Math.min(x.exponent, y.exponent);
  const aligned = (term: Dyadic): bigint => term.mantissa << BigInt(term.exponent - exponent);
  return dyadic(aligned(x) + aligned(y), exponent);
}

export function multiplyExact(x: Dyadic, y: Dyadic): Dyadic {
  return dyadic(x.mantissa * y.mantissa, x.exponent + y.exponent);
}

export function negateExact(x: Dyadic): Dyadic {
  return dyadic(-x.mantissa, x.exponent);
}

export function equalExact(x: Dyadic, y: Dyadic): boolean {
  return addExact(x, negateExact(y)).mantissa === 0n;
}

/** The bits needed to write a non-negative number. */
export function bitLength(value: bigint): number {
  if (value < 0x100000000n) return 32 - Math.clz32(Number(value));
  const digits = value.toString(16);
  return (digits.length - 1) * 4 + 32 - Math.clz32(Number.parseInt(digits[0], 16));
}

/** A word of `width` ones. */
export function ones(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}
