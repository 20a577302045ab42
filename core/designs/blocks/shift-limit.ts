import { decrement, subtract } from '../../arithmetic/adders.js';
import { choose, keepIf } from '../../arithmetic/words.js';
import type { Circuit } from '../../netlist/circuit.js';
import type { Word } from '../../netlist/netlist.js';

export interface LimitedShift {
  readonly count: Word;
  /** How many more places the number could move: one less than the exponent of its top bit afterwards. */
  readonly spare: Word;
}

/** Cuts a normalising shift short at the least exponent, which leaves a subnormal number in its place. */
export function limitShift(circuit: Circuit, wanted: Word, topExponent: Word): LimitedShift {
  const most = decrement(circuit.scope('headroom'), topExponent);
  const rest = subtract(circuit.scope('remaining'), most, wanted);
  return {
    count: choose(circuit, rest.carry, most.slice(0, wanted.length), wanted, 'count'),
    spare: keepIf(circuit, rest.sum, rest.carry, 'spare'),
  };
}
