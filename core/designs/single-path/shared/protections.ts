import type { Net, Word } from '../../../netlist/netlist.js';
import type { Condition, Unit } from '../../design.js';
import type { AlignedAddend, Alignment } from '../../fma/align.js';

export type Protections = Pick<Unit, 'conditions' | 'controls' | 'fullProtection'>;

/** The blocks and scopes ahead of the adder whose outputs the identities take on trust. */
export const FRONT_DECISIONS = ['unpack', 'control', 'exponent', 'aligner/sticky'];

export function alignmentControls(
  subtracts: Net,
  { count, clampedLow, clampedHigh }: Alignment,
  { sticky }: AlignedAddend,
): Record<string, Word> {
  return {
    subtracts: [subtracts],
    align_count: count,
    align_clamps: [clampedLow, clampedHigh],
    addend_sticky: [sticky],
  };
}

/** Full protection tests every condition, and duplicates the given blocks and scopes. */
export function protections(
  conditions: readonly Condition[],
  controls: Readonly<Record<string, Word>>,
  duplicated: readonly string[],
): Protections {
  return {
    conditions,
    controls,
    fullProtection: [
      ...conditions.map(({ name }) => `condition:${name}`),
      ...duplicated.map((path) => `duplicate:${path}`),
    ],
  };
}
