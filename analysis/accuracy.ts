import { max, mean, median } from 'simple-statistics';
import type { ExactSum } from '../core/designs/design.js';
import { toNumber } from '../core/float/convert.js';
import { addExact, type Dyadic, dyadic, equalExact, negateExact } from '../core/float/dyadic.js';
import { type Decoded, decode } from '../core/float/encoding.js';
import { Flag, type RoundingMode } from '../core/float/format.js';
import { binadeOf, divideSticky, magnitudeOf } from '../core/float/ratio.js';
import { roundedSum } from '../core/float/reference.js';

const DOUBLE_PRECISION = 53;

/** The errors are null if no result has one. */
export interface Accuracy {
  readonly results: number;
  /** Results whose value is not that of the correctly rounded sum. */
  readonly misrounded: number;
  /** Sums that are infinite, NaN or beyond the format's range. They have no error. */
  readonly special: number;
  /** Results with no finite error: infinite or NaN for an ordinary sum, or not zero for a sum that is. */
  readonly unbounded: number;
  readonly meanUlps: number | null;
  readonly worstUlps: number | null;
  readonly meanRelative: number | null;
  readonly medianRelative: number | null;
  readonly worstRelative: number | null;
  readonly meanSquaredError: number | null;
}

function sameValue(x: Decoded, y: Decoded): boolean {
  if (x.kind === 'finite' && y.kind === 'finite') return equalExact(x.value, y.value);
  return x.kind === y.kind && (x.kind === 'nan' || x.negative === y.negative);
}

/** |x| · 2^power. */
function sizeOf(x: Dyadic, power = 0): number {
  return toNumber({ kind: 'finite', negative: false, value: dyadic(magnitudeOf(x), x.exponent + power) });
}

/** Gathers the errors of delivered numbers. An ulp is that of the exact sum. */
export class ErrorTally {
  private readonly counts = { results: 0, misrounded: 0, special: 0, unbounded: 0 };
  private readonly ulps: number[] = [];
  private readonly relative: number[] = [];
  private squares = 0;

  add({ format, delivered, terms, nearest }: ExactSum, rounding: RoundingMode): void {
    const rounded = roundedSum(format, terms, rounding);
    const correct = nearest ?? decode(format, rounded.bits);
    this.counts.results++;
    if (!sameValue(delivered, correct)) this.counts.misrounded++;
    const values = terms.flatMap((term) => (term.kind === 'finite' ? [term.value] : []));
    if (values.length < terms.length || rounded.flags & Flag.Overflow) {
      this.counts.special++;
      return;
    }
    const exact = values.reduce(addExact, dyadic(0n));
    const error = delivered.kind === 'finite' ? addExact(delivered.value, negateExact(exact)) : undefined;
    if (error?.mantissa === 0n) this.record(0, 0, 0);
    else if (!error || exact.mantissa === 0n) this.counts.unbounded++;
    else {
      const ulp = Math.max(binadeOf(exact), 1 - format.bias) - format.fractionBits;
      this.record(sizeOf(error, -ulp), sizeOf(divideSticky(error, exact, DOUBLE_PRECISION)), sizeOf(error));
    }
  }

  summary(): Accuracy {
    const { ulps, relative } = this;
    const of = (statistic: (values: number[]) => number, values: number[]): number | null =>
      values.length === 0 ? null : statistic(values);
    return {
      ...this.counts,
      meanUlps: of(mean, ulps),
      worstUlps: of(max, ulps),
      meanRelative: of(mean, relative),
      medianRelative: of(median, relative),
      worstRelative: of(max, relative),
      meanSquaredError: of(() => this.squares / ulps.length, ulps),
    };
  }

  private record(ulps: number, relative: number, absolute: number): void {
    if (!Number.isFinite(ulps + relative)) {
      this.counts.unbounded++;
      return;
    }
    this.ulps.push(ulps);
    this.relative.push(relative);
    this.squares += absolute ** 2;
  }
}
