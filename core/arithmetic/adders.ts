import type { Circuit } from '../netlist/circuit.js';
import { type Net, ONE, type Word, ZERO } from '../netlist/netlist.js';
import { type Group, type PrefixNetwork, prefixGroups } from './prefix.js';
import { andWords, invert, invertIf, resize, xorWords } from './words.js';

export interface Sum {
  readonly sum: Word;
  readonly carry: Net;
}

/** An addition before its carry-in is known: the front of a compound or end-around-carry adder. */
export interface PendingSum {
  readonly generate: Word;
  readonly propagate: Word;
  /** The groups from bit 0 up to each bit. */
  readonly groups: readonly Group[];
  /** The sum for one carry-in. Call it twice for a compound adder. */
  finish(carryIn: Net, name?: string): Sum;
}

/** Starts x + y, as wide as the wider of them. */
export function beginAdd(
  circuit: Circuit,
  x: Word,
  y: Word,
  network: PrefixNetwork = 'sklansky',
): PendingSum {
  const generate = andWords(circuit, x, y, 'generate');
  const propagate = xorWords(circuit, x, y, 'propagate');
  const groups = prefixGroups(circuit, generate, propagate, network);
  const finish = (carryIn: Net, name = 'sum'): Sum => {
    const carries = groups.map((group, bit) =>
      circuit.or(
        group.generate,
        circuit.and(group.propagate, carryIn, `${name}_pass${bit}`),
        `${name}_carry${bit}`,
      ),
    );
    carries.unshift(carryIn);
    return {
      sum: xorWords(circuit, propagate, carries.slice(0, -1), name),
      carry: carries[propagate.length],
    };
  };
  return { generate, propagate, groups, finish };
}

/** x + y + carryIn on a parallel-prefix adder, as wide as the wider of them. */
export function add(
  circuit: Circuit,
  x: Word,
  y: Word,
  carryIn: Net = ZERO,
  network: PrefixNetwork = 'sklansky',
): Sum {
  if (carryIn !== ONE || x.length === 0) return beginAdd(circuit, x, y, network).finish(carryIn);
  // A fixed carry-in is a column of two ones below bit 0, which folds away and saves the last level.
  const { sum, carry } = beginAdd(circuit, [ONE, ...x], [ONE, ...y], network).finish(ZERO);
  return { sum: sum.slice(1), carry };
}

/** x − y. The carry is high when x ≥ y as unsigned numbers. */
export function subtract(circuit: Circuit, x: Word, y: Word, network: PrefixNetwork = 'sklansky'): Sum {
  return add(circuit, x, invert(circuit, resize(y, Math.max(x.length, y.length))), ONE, network);
}

/** x + 1 while `when` is high. `when` may come late: it passes two gates. */
export function increment(
  circuit: Circuit,
  x: Word,
  when: Net = ONE,
  network: PrefixNetwork = 'sklansky',
): Sum {
  return beginAdd(circuit, x, [], network).finish(when);
}

/** x − 1 while `when` is high, wrapping at zero. */
export function decrement(circuit: Circuit, x: Word, when: Net = ONE): Word {
  return invert(circuit, increment(circuit, invert(circuit, x), when).sum, 'difference');
}

/** −x in two's complement while `when` is high. */
export function negateIf(circuit: Circuit, x: Word, when: Net): Word {
  return increment(circuit, invertIf(circuit, x, when), when).sum;
}
