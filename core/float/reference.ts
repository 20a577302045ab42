import { addExact, dyadic, multiplyExact, negateExact } from './dyadic.js';
import {
  canonicalNaN,
  type Decoded,
  decode,
  infinity,
  type Rounded,
  roundExact,
  signBit,
} from './encoding.js';
import { Flag, type FloatFormat, type RoundingMode, type Tininess } from './format.js';

// Exact models on BigInt. They check the gates and never stand in for them.

export function negated(x: Decoded, when = true): Decoded {
  if (!when) return x;
  return x.kind === 'finite'
    ? { kind: 'finite', negative: !x.negative, value: negateExact(x.value) }
    : { ...x, negative: !x.negative };
}

/** The unrounded product. ∞ × 0 gives a signalling NaN, so that the sum it enters is invalid. */
export function exactProduct(x: Decoded, y: Decoded): Decoded {
  const negative = x.negative !== y.negative;
  if (x.kind === 'nan' || y.kind === 'nan') {
    return { kind: 'nan', negative, signalling: [x, y].some(isSignalling) };
  }
  if (x.kind === 'finite' && y.kind === 'finite') {
    return { kind: 'finite', negative, value: multiplyExact(x.value, y.value) };
  }
  const timesZero = [x, y].some((factor) => factor.kind === 'finite' && factor.value.mantissa === 0n);
  return timesZero ? { kind: 'nan', negative, signalling: true } : { kind: 'infinity', negative };
}

/** The sum of any number of terms, rounded once, with RISC-V's rules for NaN. */
export function roundedSum(
  format: FloatFormat,
  terms: readonly Decoded[],
  mode: RoundingMode = 'near_even',
  tininess: Tininess = 'after',
): Rounded {
  if (terms.some((term) => term.kind === 'nan')) {
    return { bits: canonicalNaN(format), flags: terms.some(isSignalling) ? Flag.Invalid : 0 };
  }
  const infinities = terms.filter((term) => term.kind === 'infinity');
  if (infinities.length > 0) {
    const { negative } = infinities[0];
    const clash = infinities.some((term) => term.negative !== negative);
    return clash
      ? { bits: canonicalNaN(format), flags: Flag.Invalid }
      : { bits: infinity(format, negative), flags: 0 };
  }
  const sum = terms.reduce(
    (total, term) => (term.kind === 'finite' ? addExact(total, term.value) : total),
    dyadic(0n),
  );
  if (sum.mantissa !== 0n) return roundExact(format, sum, mode, tininess);
  const sameSign = terms.every((term) => term.negative === terms[0].negative);
  return { bits: signBit(format, sameSign ? terms[0].negative : mode === 'min'), flags: 0 };
}

export interface FmaOptions {
  readonly rounding?: RoundingMode;
  readonly tininess?: Tininess;
  /** Bit 0 negates the addend and bit 1 the product. */
  readonly op?: number;
}

export function referenceFma(
  format: FloatFormat,
  a: bigint,
  b: bigint,
  c: bigint,
  { rounding, tininess, op = 0 }: FmaOptions = {},
): Rounded {
  const product = negated(exactProduct(decode(format, a), decode(format, b)), (op & 2) !== 0);
  const addend = negated(decode(format, c), (op & 1) !== 0);
  return roundedSum(format, [product, addend], rounding, tininess);
}

function isSignalling(x: Decoded): boolean {
  return x.kind === 'nan' && x.signalling;
}
