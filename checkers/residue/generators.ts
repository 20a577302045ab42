import { beginAdd } from '../../core/arithmetic/adders.js';
import { fullAdder } from '../../core/arithmetic/counters.js';
import type { Circuit } from '../../core/netlist/circuit.js';
import { ONE, type Word, ZERO } from '../../core/netlist/netlist.js';
import type { Generator } from '../kinds.js';

// A digit is an m-bit word, read modulo 2^m − 1. All zeros and all ones both mean zero.

/** Times 2^places, which may be negative. */
export function rotate(digit: Word, places: number): Word {
  const m = digit.length;
  return digit.map((_, bit) => digit[(((bit - places) % m) + m) % m]);
}

/** A parallel-prefix adder whose carry out comes back in through one further level. */
export function addDigits(circuit: Circuit, x: Word, y: Word): Word {
  const pending = beginAdd(circuit, x, y);
  return pending.finish(pending.groups[x.length - 1].generate).sum;
}

function cyclic32(circuit: Circuit, digits: readonly Word[]): Word[] {
  const cells = digits[0].map((_, bit) =>
    fullAdder(
      circuit,
      digits.map((digit) => digit[bit]),
      `bit${bit}`,
    ),
  );
  return [
    cells.map((cell) => cell.sum),
    rotate(
      cells.map((cell) => cell.carry),
      1,
    ),
  ];
}

/** No cell's `cout` depends on its `cin`, so closing them into a ring makes no loop. */
function cyclic42(circuit: Circuit, digits: readonly Word[]): Word[] {
  const cells = digits[0].map((_, bit) => {
    // A constant folds best in the first input.
    const [x1, x2, x3, x4] = digits
      .map((digit) => digit[bit])
      .sort((a, b) => Number(a > ONE) - Number(b > ONE));
    const pair = circuit.xor(x1, x2, `bit${bit}_pair`);
    const odd = circuit.xor(pair, circuit.xor(x3, x4, `bit${bit}_other_pair`), `bit${bit}_odd`);
    return { odd, x4, cout: circuit.mux(pair, x1, x3, `bit${bit}_cout`) };
  });
  const cin = rotate(
    cells.map((cell) => cell.cout),
    1,
  );
  return [
    cells.map(({ odd }, bit) => circuit.xor(odd, cin[bit], `bit${bit}_sum`)),
    rotate(
      cells.map(({ odd, x4 }, bit) => circuit.mux(odd, x4, cin[bit], `bit${bit}_carry`)),
      1,
    ),
  ];
}

/** Reduces digits to at most `most`, with the same sum. Every structure takes its earliest digits first. */
export function reduceDigits(
  circuit: Circuit,
  digits: readonly Word[],
  generator: Generator,
  most: 1 | 2,
): Word[] {
  const arrival = (digit: Word): number => Math.max(...digit.map((net) => circuit.arrival(net)));
  const waiting = digits.filter((digit) => digit.some((net) => net !== ZERO));
  for (let step = 0; waiting.length > most; step++) {
    waiting.sort((x, y) => arrival(x) - arrival(y));
    if (generator === 'adder-tree' || waiting.length === 2) {
      const [x, y] = waiting.splice(0, 2);
      waiting.push(addDigits(circuit.scope(`adder${step}`), x, y));
    } else if (generator === 'csa32' || waiting.length % 2 === 1) {
      // An odd count needs one 3:2 row. It goes first, where it is off the critical path.
      waiting.push(...cyclic32(circuit.scope(`row${step}`), waiting.splice(0, 3)));
    } else {
      waiting.push(...cyclic42(circuit.scope(`row${step}`), waiting.splice(0, 4)));
    }
  }
  return waiting;
}
