import { add, decrement, subtract } from '../../../arithmetic/adders.js';
import { magnitudeOfSum } from '../../../arithmetic/magnitude.js';
import { compress } from '../../../arithmetic/trees.js';
import {
  allOf,
  anyOf,
  atLeast,
  choose,
  constantWord,
  invert,
  resize,
  topBit,
} from '../../../arithmetic/words.js';
import type { FloatFormat } from '../../../float/format.js';
import type { Circuit } from '../../../netlist/circuit.js';
import type { Net, Word } from '../../../netlist/netlist.js';
import type { Unpacked } from '../../blocks/unpack.js';
import { usualThreshold } from './split.js';

export interface Gap {
  /** The biased exponent of the product's top bit, in two's complement. */
  readonly productExponent: Word;
  /** The paper's s is at least 1, and `distance` is then s − 1. */
  readonly addendAbove: Net;
  readonly distance: Word;
}

/** Which parts of the multiplier work. Each implies the one before it. */
export interface Enables {
  /** AC and the linear terms: every mode but Null. */
  readonly head: Net;
  /** AD and BC: Full and Skip-BD. */
  readonly cross: Net;
  /** BD: Full alone. */
  readonly tail: Net;
}

export function measureGap(circuit: Circuit, format: FloatFormat, [a, b, c]: readonly Unpacked[]): Gap {
  const width = format.exponentBits + 2;
  const scope = circuit.scope('product');
  const rows = compress(scope, [a.exponent, b.exponent, constantWord(1 - format.bias, width)], width);
  const productExponent = add(scope, ...rows).sum;
  const gap = circuit.scope('distance');
  const { magnitude, negative } = magnitudeOfSum(gap, [
    productExponent,
    invert(gap, resize(c.exponent, width)),
  ]);
  return { productExponent, addendAbove: negative, distance: magnitude };
}

export function chooseMode(
  circuit: Circuit,
  format: FloatFormat,
  operands: readonly Unpacked[],
  { addendAbove, distance }: Gap,
  threshold: Word,
): Enables {
  const limit = choose(
    circuit,
    anyOf(circuit, threshold, 'programmed'),
    constantWord(usualThreshold(format) - 1, threshold.length),
    decrement(circuit.scope('limit'), threshold),
    'limit',
  );
  const reduced = allOf(circuit, [addendAbove, ...operands.map((x) => topBit(x.significand))], 'reduced');
  const negligible = circuit.and(reduced, atLeast(circuit, distance, format.precision, 'far'), 'negligible');
  const head = circuit.nor(
    negligible,
    circuit.or(operands[0].isZero, operands[1].isZero, 'zero_factor'),
    'head',
  );
  const coarse = circuit.and(reduced, subtract(circuit.scope('compare'), distance, limit).carry, 'coarse');
  return { head, cross: circuit.andNot(head, coarse, 'cross'), tail: circuit.andNot(head, reduced, 'tail') };
}
