import type { Decoded } from '../../../float/encoding.js';
import { negated, roundedSum } from '../../../float/reference.js';
import type { PortValues } from '../../../simulation/planes.js';
import { roundingOf } from '../../blocks/ieee-ports.js';
import type { DesignSettings } from '../../design.js';

/** The correctly rounded sum of the terms. Bit 0 of `op` negates the last of them, bit 1 the one before, and so on. */
export function signedSum(
  { format, tininess }: DesignSettings,
  inputs: PortValues,
  terms: readonly Decoded[],
): PortValues {
  const op = Number(inputs.op ?? 0n);
  const signedTerms = terms.map((term, index) =>
    negated(term, ((op >> (terms.length - 1 - index)) & 1) === 1),
  );
  const { bits, flags } = roundedSum(format, signedTerms, roundingOf(inputs), tininess);
  return { y: bits, flags: BigInt(flags) };
}
