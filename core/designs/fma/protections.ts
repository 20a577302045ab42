import { stickyCondition, substituteCondition } from '../blocks/conditions.js';
import type { Unit } from '../design.js';
import type { FmaSignals } from './fma.js';

/** What closes the gaps that the identities leave: the decisions they trust, the sign, the flags and special values. */
export function fmaProtections(
  signals: FmaSignals,
): Pick<Unit, 'conditions' | 'controls' | 'fullProtection'> {
  const { subtracts, alignment, addend, total, normalised, rounded, packed } = signals;
  return {
    conditions: [
      stickyCondition('sticky', normalised.sticky, normalised.tail, [normalised.tailTop]),
      substituteCondition(packed),
    ],
    controls: {
      subtracts: [subtracts],
      align_count: alignment.count,
      align_clamps: [alignment.clampedLow, alignment.clampedHigh],
      addend_sticky: [addend.sticky],
      cancelled: [total.cancelled],
      round_up: [rounded.roundUp],
      overflow: [rounded.overflow],
    },
    fullProtection: [
      'condition:sticky',
      'condition:y_substitute',
      'duplicate:unpack',
      'duplicate:control',
      'duplicate:exponent',
      'duplicate:aligner/sticky',
      'duplicate:adder/control',
      'duplicate:rounder/decision',
      'duplicate:rounder/status',
      'duplicate:pack/control',
    ],
  };
}
