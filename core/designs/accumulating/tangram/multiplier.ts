import { add, increment } from '../../../arithmetic/adders.js';
import { type ArithmeticStyle, multiply } from '../../../arithmetic/multiply.js';
import { compress } from '../../../arithmetic/trees.js';
import { allOf, anyOf, keepIf, orWords, place, topBit } from '../../../arithmetic/words.js';
import type { FloatFormat } from '../../../float/format.js';
import {
  bit,
  chosen,
  constant,
  type Expression,
  enabled,
  minus,
  product,
  scaled,
  sum,
  unsigned,
} from '../../../identity/expression.js';
import type { Circuit } from '../../../netlist/circuit.js';
import { type Net, type Word, ZERO } from '../../../netlist/netlist.js';
import type { Enables } from './mode.js';
import { lowBitsOf } from './split.js';

export interface SplitProduct {
  readonly bits: Word;
  /** What the mode makes of the product, from the factors' halves. */
  readonly value: Expression;
}

interface Halves {
  readonly hidden: Net;
  readonly fraction: Word;
  readonly high: Word;
  readonly low: Word;
  /** In AC mode the high half is rounded to nearest even, and may then overflow. */
  readonly roundUp: Net;
  readonly rounded: Word;
  readonly overflow: Net;
}

function halve(circuit: Circuit, significand: Word, lowBits: number, { head, cross }: Enables): Halves {
  const fraction = significand.slice(0, -1);
  const [low, high] = [fraction.slice(0, lowBits), fraction.slice(lowBits)];
  const decision = circuit.scope('decision');
  const breaksTie = anyOf(decision, [...low.slice(0, -1), high[0]], 'breaks_tie');
  const roundUp = allOf(
    decision,
    [topBit(low), breaksTie, decision.andNot(head, cross, 'rounds')],
    'round_up',
  );
  const { sum: rounded, carry: overflow } = increment(circuit, high, roundUp);
  return { hidden: topBit(significand), fraction, high, low, roundUp, rounded, overflow };
}

function predict(format: FloatFormat, halves: readonly Halves[], { head, cross, tail }: Enables): Expression {
  const { fractionBits } = format;
  const lowBits = lowBitsOf(format);
  const [x, y] = halves.map(({ hidden, high, low, roundUp }) => {
    const [upper, lower] = [unsigned(high), unsigned(low)];
    const whole = sum(bit(hidden, fractionBits), scaled(upper, lowBits), lower);
    return { whole, lower, rounded: sum(upper, bit(roundUp)) };
  });
  const exact = product(x.whole, y.whole);
  const headOnly = sum(
    scaled(sum(x.whole, y.whole), fractionBits),
    scaled(constant(-1), 2 * fractionBits),
    scaled(product(x.rounded, y.rounded), 2 * lowBits),
  );
  const omitted = chosen(tail, product(x.lower, y.lower), constant(0));
  return chosen(cross, enabled(headOnly, head), sum(exact, minus(omitted)));
}

/** Four sub-multipliers, each held still by gates on its inputs, and a tree that adds them to the linear terms. */
export function splitMultiply(
  top: Circuit,
  format: FloatFormat,
  significands: readonly Word[],
  enables: Enables,
  style: ArithmeticStyle,
): SplitProduct {
  const { fractionBits } = format;
  const lowBits = lowBitsOf(format);
  const width = 2 * format.precision;
  const rounder = top.block('halves');
  const [x, y] = significands.map((word, index) => halve(rounder.scope('ab'[index]), word, lowBits, enables));
  const part = (name: string, factors: readonly Word[], enable: Net, offset: number): Word => {
    const block = top.scope('multiplier').block(name);
    const [left, right] = factors.map((word, index) =>
      keepIf(block.scope('gate'), word, enable, 'ab'[index]),
    );
    return place(multiply(block, left, right, style), offset, width);
  };

  const circuit = top.scope('multiplier').block('sum');
  const linear = circuit.scope('linear');
  const [xHidden, yHidden] = [x, y].map(({ hidden }) => linear.and(hidden, enables.head, 'hidden'));
  // A half that overflows is a power of two with zeros below, so the other half is just shifted.
  const shifted = orWords(
    linear,
    keepIf(linear, [...y.rounded, y.overflow], x.overflow, 'shifted_b'),
    keepIf(linear, x.rounded, y.overflow, 'shifted_a'),
    'shifted',
  );
  const rows = [
    place(
      [...keepIf(linear, x.fraction, yHidden, 'a'), linear.and(xHidden, yHidden, 'one')],
      fractionBits,
      width,
    ),
    place(keepIf(linear, y.fraction, xHidden, 'b'), fractionBits, width),
    place(shifted, fractionBits + lowBits, width),
    part('bd', [x.low, y.low], enables.tail, 0),
    part('ad', [x.high, y.low], enables.cross, lowBits),
    part('bc', [x.low, y.high], enables.cross, lowBits),
    part('ac', [x.rounded, y.rounded], enables.head, 2 * lowBits),
  ];
  const pair = compress(circuit.scope('tree'), rows, width, style.tree);
  return {
    bits: add(circuit.scope('resolve'), ...pair, ZERO, style.adder).sum,
    value: predict(format, [x, y], enables),
  };
}
