import { add } from '../../../arithmetic/adders.js';
import { keepIf } from '../../../arithmetic/words.js';
import { type Expression, enabled, sum, unsigned } from '../../../identity/expression.js';
import type { Circuit } from '../../../netlist/circuit.js';
import type { Net, Word } from '../../../netlist/netlist.js';

/** The sum of two factors' biased exponents. It is 0 for a zero product, which then never leads a block. */
export function exponentSum(
  circuit: Circuit,
  x: Word,
  y: Word,
  isNonzero: Net,
): { exponent: Word; prediction: Expression } {
  const { sum: low, carry } = add(circuit, x, y);
  return {
    exponent: keepIf(circuit, [...low, carry], isNonzero, 'exponent'),
    prediction: enabled(sum(unsigned(x), unsigned(y)), isNonzero),
  };
}
