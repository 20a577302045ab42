import { add } from '../../../arithmetic/adders.js';
import { countLeadingZeros } from '../../../arithmetic/leading-zeros.js';
import { shiftLeft } from '../../../arithmetic/shifters.js';
import { compress } from '../../../arithmetic/trees.js';
import { choose, constantWord, invert, place, resize } from '../../../arithmetic/words.js';
import type { Circuit } from '../../../netlist/circuit.js';
import type { Word } from '../../../netlist/netlist.js';
import type { Formats, MixedOperands } from './operands.js';

/** The term that stays still while the addend moves: the normalised product, or the second wide operand. */
export interface Anchor {
  readonly significand: Word;
  /** The leading zeros of both factors together. */
  readonly zeros: Word;
}

/** What turns the sum of the factors' exponents into that of the product's top bit, in the result's bias. */
export function rebias({ narrow }: Formats, result: Formats['wide']): number {
  return 1 - 2 * narrow.bias + result.bias;
}

/** Undoing subnormal factors here is what keeps the adder and the leading-zero count narrow. */
export function placeAnchor(circuit: Circuit, { a, b, pair, adds }: MixedOperands, product: Word): Anchor {
  const counter = circuit.scope('zeros');
  const { sum, carry } = add(
    counter,
    countLeadingZeros(counter.scope('a'), a.significand),
    countLeadingZeros(counter.scope('b'), b.significand),
  );
  const zeros = [...sum, carry];
  const width = pair.significand.length;
  const padded = place(shiftLeft(circuit.scope('shifter'), product, zeros), width - product.length, width);
  return { significand: choose(circuit.scope('select'), adds, padded, pair.significand, 'bit'), zeros };
}

/** The exponent of the anchor's top bit, as two rows in two's complement. */
export function anchorExponent(
  circuit: Circuit,
  operands: MixedOperands,
  zeros: Word,
  width: number,
): Word[] {
  const { a, b, pair, adds, isNarrow } = operands;
  // The inverted count is one too small.
  const [toWide, toNarrow] = [operands.wide, operands.narrow].map((result) =>
    constantWord(rebias(operands, result) + 1, width),
  );
  const offset = choose(circuit, isNarrow, toWide, toNarrow, 'offset');
  const rows = compress(
    circuit,
    [a.exponent, b.exponent, offset, invert(circuit, resize(zeros, width))],
    width,
  );
  return [choose(circuit, adds, rows[0], pair.exponent, 'sum'), choose(circuit, adds, rows[1], [], 'carry')];
}
