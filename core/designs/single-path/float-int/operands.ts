import { allOf, equals, keepIf, noneOf, topBit } from '../../../arithmetic/words.js';
import type { FloatFormat } from '../../../float/format.js';
import type { Circuit } from '../../../netlist/circuit.js';
import { type Net, type Word, ZERO } from '../../../netlist/netlist.js';
import { controlSum, type SumControl } from '../../blocks/fma-operands.js';
import { fmaInputs } from '../../blocks/ieee-ports.js';
import { decodeRounding } from '../../blocks/rounder.js';
import { negatedIf, productClass, type TermClass } from '../../blocks/specials.js';
import { layoutOf, Mode } from './layout.js';

export interface Operand extends TermClass {
  readonly exponent: Word;
  /** A fraction, or an integer in two's complement. */
  readonly fraction: Word;
}

export interface Modes {
  readonly isFloat: Net;
  readonly multipliesIntegers: Net;
  readonly shiftsLeft: Net;
  readonly shiftsRight: Net;
  readonly givesInteger: Net;
  readonly comparesIntegers: Net;
  readonly compares: Net;
}

export interface FloatIntOperands extends SumControl, Modes {
  readonly a: Operand;
  readonly b: Operand;
  readonly c: Operand;
  /** There is a product to add: the operation is no shift, and no floating-point factor is zero. */
  readonly multiplies: Net;
  readonly distance: Word;
}

function split(circuit: Circuit, format: FloatFormat, bits: Word): Operand {
  const exponent = bits.slice(format.fractionBits, -1);
  return {
    sign: topBit(bits),
    exponent,
    fraction: bits.slice(0, format.fractionBits),
    isZero: noneOf(circuit, exponent, 'is_zero'),
    isInfinite: allOf(circuit, exponent, 'is_infinite'),
    isNaN: ZERO,
    isSignalling: ZERO,
  };
}

function decodeMode(circuit: Circuit, mode: Word): Modes {
  const isFloat = equals(circuit, mode, Mode.FloatMultiplyAdd, 'is_float');
  const compares = topBit(mode);
  return {
    isFloat,
    multipliesIntegers: equals(circuit, mode, Mode.IntegerMultiplyAdd, 'multiplies_integers'),
    shiftsLeft: equals(circuit, mode, Mode.ShiftLeft, 'shifts_left'),
    shiftsRight: equals(circuit, mode, Mode.ShiftRight, 'shifts_right'),
    givesInteger: circuit.nor(isFloat, compares, 'gives_integer'),
    comparesIntegers: equals(circuit, mode, Mode.IntegerCompare, 'compares_integers'),
    compares,
  };
}

/** The ports, and the blocks `unpack` and `control`. */
export function decodeOperands(circuit: Circuit, format: FloatFormat): FloatIntOperands {
  const ports = fmaInputs(circuit, format);
  const mode = circuit.input('mode', 3, { kind: 'mode', values: Object.values(Mode) });
  const unpacker = circuit.block('unpack');
  const [a, b, c] = (['a', 'b', 'c'] as const).map((name) =>
    split(unpacker.scope(name), format, ports[name]),
  );

  const control = circuit.block('control');
  const modes = decodeMode(control, mode);
  const product = productClass(control, a, b, ports.negateProduct);
  const addend = negatedIf(control, c, ports.negateAddend);
  const terms = controlSum(control, decodeRounding(control, ports.rm), product, addend);
  const hasFloatProduct = control.andNot(modes.isFloat, product.isZero, 'has_float_product');
  return {
    ...{ ...terms, ...modes, a, b, c },
    subtracts: control.and(terms.subtracts, modes.isFloat, 'float_subtracts'),
    // There is no NaN, so an infinite factor decides the result whatever the other operands are.
    specials: {
      isSpecial: control.and(
        control.or(product.isInfinite, c.isInfinite, 'any_infinite'),
        modes.isFloat,
        'is_infinite',
      ),
      isNaN: ZERO,
      invalid: ZERO,
      sign: control.mux(product.isInfinite, addend.sign, product.sign, 'infinity_sign'),
    },
    multiplies: control.or(hasFloatProduct, modes.multipliesIntegers, 'multiplies'),
    distance: b.fraction.slice(0, layoutOf(format).distanceBits),
  };
}

/** c in p + 1 bits of two's complement: a significand with its hidden bit, or a sign-extended integer. */
export function widenAddend(circuit: Circuit, { c, isFloat }: FloatIntOperands): Word {
  const sign = circuit.andNot(topBit(c.fraction), isFloat, 'sign');
  const word = [...c.fraction, circuit.or(isFloat, sign, 'top')];
  return [...keepIf(circuit, word, circuit.nand(isFloat, c.isZero, 'present')), sign];
}
