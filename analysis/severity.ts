import { addExact, bitLength, type Dyadic, negateExact, ones } from '../core/float/dyadic.js';
import { decode } from '../core/float/encoding.js';
import type { FloatFormat } from '../core/float/format.js';
import { binadeOf, divideSticky } from '../core/float/ratio.js';
import type { Port } from '../core/netlist/netlist.js';
import type { PortValues } from '../core/simulation/planes.js';

/** Weights are whole numbers, so that they add exactly in any order. This many make one escape. */
export const WEIGHT_PER_ESCAPE = 256;

/** The last bin of relative error: 2^64 or more, and every error that has no finite size. */
export const UNBOUNDED_ERROR_BIN = 64;

export interface ResultPair {
  readonly good: PortValues;
  readonly faulty: PortValues;
}

/** One floating-point number among the outputs, in both runs. */
export interface ResultNumber {
  readonly port: string;
  /** The port's name, with an index if it holds several numbers. */
  readonly name: string;
  readonly format: FloatFormat;
  readonly good: bigint;
  readonly faulty: bigint;
}

export interface SeverityBin {
  /**
   * In `relative_error`, bin k holds errors from 2^k up to 2^(k+1). `fraction_bit` holds the results that are
   * wrong in their fraction alone, by the highest wrong bit, where 0 is the last place.
   */
  readonly histogram: 'fraction_bit' | 'relative_error';
  readonly bin: number;
  readonly samples: number;
  readonly weight: number;
}

/**
 * Histograms from a uniform sample of a batch's `escapes`. A case weighs as much as the escapes that it
 * stands for, since batches give equal samples of unequal numbers.
 */
export function severityOf(
  outputs: readonly Port[],
  cases: readonly ResultPair[],
  escapes: number,
): SeverityBin[] {
  const wrongNumbers = cases.map((pair) => resultNumbers(outputs, pair).filter((x) => x.good !== x.faulty));
  const binned = (histogram: SeverityBin['histogram'], bins: readonly number[]): SeverityBin[] =>
    [...new Set(bins)]
      .sort((a, b) => a - b)
      .map((bin) => {
        const samples = bins.filter((other) => other === bin).length;
        return {
          histogram,
          bin,
          samples,
          weight: Math.round((samples * escapes * WEIGHT_PER_ESCAPE) / cases.length),
        };
      });
  return [
    ...binned('fraction_bit', wrongNumbers.flatMap(fractionBin)),
    ...binned('relative_error', wrongNumbers.flatMap(errorBin)),
  ];
}

export function resultNumbers(outputs: readonly Port[], { good, faulty }: ResultPair): ResultNumber[] {
  return outputs.flatMap(({ name: port, nets, meaning }) => {
    if (meaning?.kind !== 'float') return [];
    const { format } = meaning;
    const count = Math.floor(nets.length / format.width);
    return Array.from({ length: count }, (_, index) => {
      const part = (values: PortValues): bigint =>
        (values[port] >> BigInt(index * format.width)) & ones(format.width);
      return {
        port,
        name: count > 1 ? `${port}[${index}]` : port,
        format,
        good: part(good),
        faulty: part(faulty),
      };
    });
  });
}

/** The size of an error in the two usual units. `unbounded` where a NaN or an infinity came or went. */
export function errorOf({
  format,
  good,
  faulty,
}: ResultNumber): Record<'ulps' | 'relative', Dyadic | 'unbounded'> {
  const [right, wrong] = [decode(format, good), decode(format, faulty)];
  if (right.kind !== 'finite' || wrong.kind !== 'finite') {
    const same = good === faulty || (right.kind === 'nan' && wrong.kind === 'nan');
    const size = same ? { mantissa: 0n, exponent: 0 } : 'unbounded';
    return { ulps: size, relative: size };
  }
  const error = addExact(wrong.value, negateExact(right.value));
  // A decoded number's exponent is that of its last place.
  const ulps = { mantissa: error.mantissa, exponent: error.exponent - right.value.exponent };
  if (error.mantissa === 0n) return { ulps, relative: error };
  return { ulps, relative: right.value.mantissa === 0n ? 'unbounded' : divideSticky(error, right.value, 53) };
}

/** The worst number counts. A case in which no value changed, such as one of flags alone, has no bin. */
function errorBin(wrong: readonly ResultNumber[]): number[] {
  const bins = wrong.flatMap((number) => {
    const { relative } = errorOf(number);
    if (relative === 'unbounded') return [UNBOUNDED_ERROR_BIN];
    return relative.mantissa === 0n ? [] : [Math.min(binadeOf(relative), UNBOUNDED_ERROR_BIN)];
  });
  return bins.length > 0 ? [Math.max(...bins)] : [];
}

function fractionBin(wrong: readonly ResultNumber[]): number[] {
  const highest = wrong.map(({ good, faulty }) => bitLength(good ^ faulty) - 1);
  const fractionsOnly = wrong.every(
    ({ format, good, faulty }, index) =>
      highest[index] < format.fractionBits &&
      [good, faulty].every((bits) => decode(format, bits).kind === 'finite'),
  );
  return wrong.length > 0 && fractionsOnly ? [Math.max(...highest)] : [];
}
