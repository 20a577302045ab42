import { InputError } from '../../../errors.js';
import type { FloatFormat } from '../../../float/format.js';

/** The bits in a fraction's low half: 5 of binary16's 10. */
export function lowBitsOf(format: FloatFormat): number {
  if (format.fractionBits < 2) {
    throw new InputError(
      `design "tangram" halves the fraction, and ${format.name} has one bit of it. Choose a format with at least two.`,
    );
  }
  return format.fractionBits >> 1;
}

/** The threshold while its port is zero: 6 for binary16. */
export function usualThreshold({ precision }: FloatFormat): number {
  return (precision >> 1) + 1;
}
