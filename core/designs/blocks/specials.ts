import { anyOf } from '../../arithmetic/words.js';
import type { Circuit } from '../../netlist/circuit.js';
import type { Net } from '../../netlist/netlist.js';
import type { Unpacked } from './unpack.js';

/** The class of one term of a sum: an operand, or an unrounded product. */
export type TermClass = Pick<Unpacked, 'sign' | 'isZero' | 'isInfinite' | 'isNaN' | 'isSignalling'>;

/** How special operands decide a result. */
export interface Specials {
  /** An operand is infinite or NaN, so the arithmetic is ignored. */
  readonly isSpecial: Net;
  readonly isNaN: Net;
  readonly invalid: Net;
  /** The sign of an infinite result. */
  readonly sign: Net;
}

/** ∞ × 0 counts as a signalling NaN, which makes it invalid whatever is added to it. */
export function productClass(circuit: Circuit, a: TermClass, b: TermClass, negate: Net): TermClass {
  const isZero = circuit.or(a.isZero, b.isZero, 'product_zero');
  const isInfinite = circuit.or(a.isInfinite, b.isInfinite, 'product_infinite');
  const undefinedProduct = circuit.and(isZero, isInfinite, 'infinity_times_zero');
  return {
    sign: circuit.xor(circuit.xor(a.sign, b.sign, 'factor_signs'), negate, 'product_sign'),
    isZero,
    isInfinite,
    isNaN: anyOf(circuit, [a.isNaN, b.isNaN, undefinedProduct], 'product_nan'),
    isSignalling: anyOf(circuit, [a.isSignalling, b.isSignalling, undefinedProduct], 'product_signalling'),
  };
}

export function negatedIf<T extends TermClass>(
  circuit: Circuit,
  term: T,
  negate: Net,
  name = 'addend_sign',
): T {
  return { ...term, sign: circuit.xor(term.sign, negate, name) };
}

/** The special result, if any, of adding the terms. */
export function sumSpecials(circuit: Circuit, terms: readonly TermClass[]): Specials {
  const any = (name: string, pick: (term: TermClass) => Net): Net => anyOf(circuit, terms.map(pick), name);
  const nanOperand = any('nan_operand', (term) => term.isNaN);
  const minus = any('minus_infinity', (term) => circuit.and(term.isInfinite, term.sign, 'is_minus_infinity'));
  const plus = any('plus_infinity', (term) => circuit.andNot(term.isInfinite, term.sign, 'is_plus_infinity'));
  const clash = circuit.and(minus, plus, 'opposite_infinities');
  return {
    isSpecial: anyOf(circuit, [nanOperand, minus, plus], 'is_special'),
    isNaN: circuit.or(nanOperand, clash, 'is_nan'),
    invalid: circuit.or(
      any('signalling', (term) => term.isSignalling),
      circuit.andNot(clash, nanOperand, 'undefined_sum'),
      'invalid',
    ),
    sign: minus,
  };
}
