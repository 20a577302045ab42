import { anyOf, choose } from '../../../arithmetic/words.js';
import type { Circuit } from '../../../netlist/circuit.js';
import type { Net, Word } from '../../../netlist/netlist.js';
import type { Normalised } from '../../fma/normalise.js';

/** Cuts a shifted magnitude into a significand and its rounding bits, one place lower while `corrected` is high. */
export function extractSignificand(
  circuit: Circuit,
  shifted: Word,
  precision: number,
  corrected: Net,
): Omit<Normalised, 'count' | 'spills' | 'exponent'> {
  const correction = circuit.scope('correction');
  const tail = shifted.slice(0, -precision - 3);
  const upper = shifted.slice(tail.length);
  const [round, guard, ...significand] = choose(
    correction,
    corrected,
    upper.slice(1),
    upper.slice(0, -1),
    'bit',
  );
  const tailTop = correction.andNot(upper[0], corrected, 'tail_top');
  const sticky = anyOf(circuit.scope('sticky'), [...tail, tailTop], 'sticky');
  return { corrected, significand, guard, round, sticky, tail, tailTop };
}
