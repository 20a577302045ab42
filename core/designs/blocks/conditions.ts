import { allOf, anyOf } from '../../arithmetic/words.js';
import type { Net, Word } from '../../netlist/netlist.js';
import type { Condition } from '../design.js';
import type { Packed } from './pack.js';

/** Covers the output word while the identities are off: it must then be the infinity, NaN or limit that was chosen. */
export function substituteCondition({ isOrdinary, substitute }: Packed, port = 'y'): Condition {
  return {
    name: `${port}_substitute`,
    summary: 'A result that is not an ordinary number has the right pattern',
    violated: (circuit, { delivered }) => {
      const wrong = [...new Set(substitute)].map((expected, group) => {
        const bits = delivered[port].filter((_, bit) => substitute[bit] === expected);
        const notAll = circuit.not(allOf(circuit, bits, `group${group}_all`));
        return circuit.mux(
          expected,
          anyOf(circuit, bits, `group${group}_any`),
          notAll,
          `group${group}_wrong`,
        );
      });
      return circuit.andNot(anyOf(circuit, wrong, 'wrong'), isOrdinary, 'violated');
    },
  };
}

/** A sticky bit is the OR of a tail and of any further bits. Nearly free when an identity holds that same tail. */
export function stickyCondition(name: string, sticky: Net, tail: Word, further: Word = []): Condition {
  return {
    name,
    summary: 'The sticky bit agrees with the bits that were dropped',
    violated: (circuit, { nonzero }) =>
      circuit.xor(sticky, anyOf(circuit, [nonzero(tail), ...further], 'dropped'), 'violated'),
  };
}
