import type { Circuit } from '../netlist/circuit.js';
import { type Net, ONE, type Word, ZERO } from '../netlist/netlist.js';
import { beginAdd } from './adders.js';
import { type CarrySave, fullAdder } from './counters.js';
import type { PrefixNetwork } from './prefix.js';
import { invert, invertIf, resize, topBit } from './words.js';

export interface Magnitude {
  /** One bit narrower than the rows. */
  readonly magnitude: Word;
  /** The rows add up to less than zero. */
  readonly negative: Net;
  /** The rows add up to −1. */
  readonly minusOne: Net;
}

/**
 * A compound adder for two's-complement rows with the sum t. It gives ~t if t is negative, and else
 * t + carryIn. So rows that hold x + ~y give |x − y|, with no second carry chain to negate it.
 */
export function magnitudeOfSum(
  circuit: Circuit,
  [x, y]: CarrySave,
  carryIn: Net = ONE,
  network: PrefixNetwork = 'sklansky',
): Magnitude {
  const { propagate, groups, finish } = beginAdd(circuit, x, y, network);
  const control = circuit.scope('control');
  const top = propagate.length - 1;
  const negative = control.xor(topBit(propagate), groups[top - 1].generate, 'negative');
  const total = finish(control.andNot(carryIn, negative, 'carry_in')).sum.slice(0, top);
  return {
    magnitude: invertIf(circuit, total, negative, 'magnitude'),
    negative,
    minusOne: groups[top].propagate,
  };
}

/** |x − y| for unsigned words. `negative` means x ≤ y, and `minusOne` that they are equal. */
export function absoluteDifference(circuit: Circuit, x: Word, y: Word): Magnitude {
  const width = Math.max(x.length, y.length) + 1;
  return magnitudeOfSum(circuit, [resize(x, width), invert(circuit, resize(y, width))]);
}

/** Two or three rows into two, modulo their width. Every column gets a cell, which frees a place for `carryIn`. */
export function carrySaveWithCarry(circuit: Circuit, rows: readonly Word[], carryIn: Net): CarrySave {
  const cells = rows[0].map((_, bit) =>
    fullAdder(
      circuit,
      rows.map((row) => row[bit] ?? ZERO),
      `bit${bit}`,
    ),
  );
  return [cells.map((cell) => cell.sum), [carryIn, ...cells.slice(0, -1).map((cell) => cell.carry)]];
}
