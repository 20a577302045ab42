import { increment, negateIf } from '../../../arithmetic/adders.js';
import { shiftRight } from '../../../arithmetic/shifters.js';
import {
  allOf,
  andWords,
  anyOf,
  choose,
  invertIf,
  keepIf,
  orWords,
  resize,
  topBit,
} from '../../../arithmetic/words.js';
import type { Circuit } from '../../../netlist/circuit.js';
import { type Word, ZERO } from '../../../netlist/netlist.js';
import type { Unpacked } from '../../blocks/unpack.js';
import { type Boundary, type Configuration, startsLane } from './configuration.js';
import type { Layout } from './layout.js';

export interface Factor {
  /** Each lane's significand or fixed-point magnitude, in the lane's low bits. */
  readonly magnitudes: Word;
  /** For each slice, the sign of its lane. */
  readonly signs: Word;
  /** The word as one float, and as two. */
  readonly whole: Unpacked;
  readonly halves: readonly Unpacked[];
}

/** A float with a movable boundary. Its significand stays in the low bits. */
function unpackFloat(circuit: Circuit, { exponentBits }: Layout, boundary: Boundary, bits: Word): Unpacked {
  const magnitude = bits.slice(0, -1);
  const mask = boundary.mask.slice(0, magnitude.length);
  const fraction = andWords(circuit, magnitude, mask, 'fraction');
  const field = resize(shiftRight(circuit.scope('exponent'), magnitude, boundary.fraction), exponentBits);
  const isNormal = anyOf(circuit, field, 'is_normal');
  const hidden = keepIf(circuit, boundary.hidden.slice(0, magnitude.length), isNormal, 'hidden');
  const hasFraction = anyOf(circuit, fraction, 'has_fraction');
  const topExponent = allOf(circuit, orWords(circuit, magnitude, mask, 'filled'), 'top_exponent');
  return {
    sign: topBit(bits),
    exponent: [circuit.or(field[0], circuit.not(isNormal), 'exponent0'), ...field.slice(1)],
    significand: [...orWords(circuit, fraction, hidden, 'significand'), ZERO],
    isZero: circuit.nor(isNormal, hasFraction, 'is_zero'),
    isInfinite: circuit.andNot(topExponent, hasFraction, 'is_infinite'),
    isNaN: circuit.and(topExponent, hasFraction, 'is_nan'),
    isSignalling: ZERO,
  };
}

export function slicesOf(word: Word, count: number): Word[] {
  const length = word.length / count;
  return Array.from({ length: count }, (_, index) => word.slice(index * length, (index + 1) * length));
}

export function unpackFactor(
  circuit: Circuit,
  layout: Layout,
  configuration: Configuration,
  bits: Word,
): Factor {
  const { isFixed, isPair, factor } = configuration;
  const whole = unpackFloat(circuit.scope('whole'), layout, factor, bits);
  const halves = slicesOf(bits, 2).map((half, index) =>
    unpackFloat(circuit.scope(`half${index}`), layout, factor, half),
  );
  const floats = choose(
    circuit,
    isPair,
    whole.significand,
    halves.flatMap((half) => half.significand),
    'float',
  );

  const slices = slicesOf(bits, layout.slices);
  const signs = slices.map(topBit);
  for (let index = slices.length - 2; index >= 0; index--) {
    const endsLane = startsLane(layout, configuration, index + 1);
    signs[index] = circuit.mux(endsLane, signs[index + 1], signs[index], `sign${index}`);
  }
  let carry = ZERO;
  const fixed = slices.flatMap((slice, index) => {
    const scope = circuit.scope(`fixed${index}`);
    const carryIn = scope.mux(startsLane(layout, configuration, index), carry, signs[index], 'carry_in');
    const negated = increment(scope, invertIf(scope, slice, signs[index]), carryIn);
    carry = negated.carry;
    return negated.sum;
  });
  return { magnitudes: choose(circuit, isFixed, floats, fixed, 'magnitude'), signs, whole, halves };
}

/** In fixed point its significand is its magnitude, and its exponent is zero. */
export function unpackAddend(
  circuit: Circuit,
  layout: Layout,
  { isFixed, result }: Configuration,
  bits: Word,
): Unpacked {
  const float = unpackFloat(circuit, layout, result, bits);
  return {
    ...float,
    exponent: keepIf(circuit, float.exponent, circuit.not(isFixed), 'scale'),
    significand: choose(
      circuit,
      isFixed,
      float.significand,
      negateIf(circuit.scope('fixed'), bits, float.sign),
      'magnitude',
    ),
  };
}
