import { choose, differ, keepIf, noneOf, orWords, repeat, signExtend } from '../../../arithmetic/words.js';
import type { Circuit } from '../../../netlist/circuit.js';
import { type Net, type Word, ZERO } from '../../../netlist/netlist.js';
import { type Packed, pack } from '../../blocks/pack.js';
import type { RoundedFields } from '../../blocks/rounder.js';
import type { DesignSettings } from '../../design.js';
import type { Shifted } from './datapath.js';
import { layoutOf } from './layout.js';
import type { FloatIntOperands } from './operands.js';

export interface FloatPacked extends Packed {
  /** The sum is a floating-point number other than zero; and it is not flushed to zero either. */
  readonly isNonzero: Net;
  readonly survives: Net;
}

/** The floating-point result, which is all zeros in other modes. */
export function packFloat(
  circuit: Circuit,
  { format, tininess }: DesignSettings,
  { isFloat, specials, productTerm, addendTerm }: FloatIntOperands,
  cancelled: Net,
  shifted: Shifted,
  rounded: RoundedFields,
): FloatPacked {
  const control = circuit.scope('control');
  const justBelow = noneOf(control, shifted.exponent, 'just_below');
  const staysBelow = control.andNot(justBelow, tininess === 'after' ? rounded.carried : ZERO, 'stays_below');
  const isTiny = control.or(shifted.exponentIsNegative, staysBelow, 'is_tiny');
  // Read from the hidden bit instead, a wrong shift would pass for a zero, which no identity covers.
  const isZero = control.or(
    cancelled,
    control.and(productTerm.isZero, addendTerm.isZero, 'both_zero'),
    'is_zero',
  );
  const isNonzero = control.andNot(isFloat, isZero, 'is_nonzero');
  const survives = control.andNot(isNonzero, isTiny, 'survives');

  const flush = circuit.scope('flush');
  const flushed = {
    ...rounded,
    sign: control.and(rounded.sign, isFloat, 'float_sign'),
    exponent: keepIf(flush, rounded.exponent, survives, 'exponent'),
    fraction: keepIf(flush, rounded.fraction, survives, 'fraction'),
    overflow: control.and(rounded.overflow, survives, 'too_large'),
    inexact: isNonzero,
    tiny: isTiny,
  };
  return { ...pack(circuit, format, flushed, specials), isNonzero, survives };
}

/** Joins the integer results to the floating-point one. An integer overflows when it outgrows its operands' width. */
export function joinResults(
  circuit: Circuit,
  { format }: DesignSettings,
  { shiftsLeft, givesInteger }: FloatIntOperands,
  sources: { readonly sum: Word; readonly shifted: Word; readonly float: Packed },
): { readonly y: Word; readonly flags: Word } {
  const { integerBits, resultBits } = layoutOf(format);
  const select = circuit.scope('select');
  const aboveSticky = (word: Word): Word => word.slice(1, 2 * integerBits + 1);
  const either = choose(
    select,
    shiftsLeft,
    aboveSticky(sources.sum),
    aboveSticky(sources.shifted),
    'integer',
  );
  const integer = keepIf(select, either, givesInteger);

  const status = circuit.scope('status');
  const outgrown = differ(
    status,
    integer.slice(integerBits),
    repeat(integer[integerBits - 1], integerBits),
    'outgrown',
  );
  const [, underflow, overflow] = sources.float.flags;
  return {
    y: orWords(select, sources.float.y, signExtend(integer, resultBits), 'y'),
    flags: [ZERO, underflow, status.or(overflow, outgrown, 'overflow'), ZERO, ZERO],
  };
}
