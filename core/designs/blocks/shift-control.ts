import { beginAdd, decrement } from '../../arithmetic/adders.js';
import { lostBitMask, shiftRight } from '../../arithmetic/shifters.js';
import {
  andWords,
  anyOf,
  atLeast,
  choose,
  constantWord,
  invert,
  resize,
  widthFor,
} from '../../arithmetic/words.js';
import {
  bit,
  type Expression,
  minus,
  scaled,
  shiftedRight,
  sum,
  unsigned,
} from '../../identity/expression.js';
import type { Circuit } from '../../netlist/circuit.js';
import { type Net, ONE, type Word, ZERO } from '../../netlist/netlist.js';

export interface ClampedCount {
  readonly count: Word;
  readonly clamped: Net;
  /** What was asked for. */
  readonly distance: Word;
}

/** The distance, or `most` if that is less or while `force` is high. */
export function clampCount(circuit: Circuit, distance: Word, most: number, force: Net = ZERO): ClampedCount {
  const width = widthFor(most);
  const clamped = circuit.or(atLeast(circuit, distance, most + 1, 'too_far'), force, 'clamped');
  return {
    count: choose(circuit, clamped, resize(distance, width), constantWord(most, width), 'count'),
    clamped,
    distance,
  };
}

/** As much of a left shift as keeps a positive exponent at 1 or above, and the exponent after it. */
export function limitLeftShift(
  circuit: Circuit,
  wanted: Word,
  exponent: Word,
): { count: Word; exponent: Word } {
  const width = Math.max(wanted.length, exponent.length);
  const difference = beginAdd(circuit.scope('difference'), exponent, invert(circuit, resize(wanted, width)));
  const fits = difference.groups[width - 1].generate;
  const headroom = decrement(circuit.scope('headroom'), resize(exponent, wanted.length));
  return {
    count: choose(circuit, fits, headroom, wanted, 'count'),
    exponent: choose(circuit, fits, [ONE], difference.finish(ONE).sum.slice(0, exponent.length), 'exponent'),
  };
}

export interface StickyShift {
  /** What is left, above the sticky bit as bit 0. */
  readonly bits: Word;
  /** The word's bits that went into the sticky bit, in their first places. */
  readonly lost: Word;
  /** The value of `bits`, given that of the word. */
  valueFrom(word: Expression): Expression;
}

/** Moves a word right, and gathers all that then lies below bit `cut` into a sticky bit. */
export function shiftRightSticky(circuit: Circuit, word: Word, count: Word, cut: number): StickyShift {
  const kept = shiftRight(circuit.scope('shifter'), word.slice(cut), count);
  const mask = lostBitMask(circuit.scope('mask'), count, word.length, -cut);
  const lost = andWords(circuit.scope('mask'), word, mask, 'lost');
  const sticky = anyOf(circuit.scope('sticky'), lost, 'sticky');
  return {
    bits: [sticky, ...kept],
    lost,
    valueFrom: (value) =>
      sum(scaled(shiftedRight(sum(value, minus(unsigned(lost))), count), 1 - cut), bit(sticky)),
  };
}
