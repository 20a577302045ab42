import { DEFAULT_STYLE, multiply as multiplyInStyle } from '../../core/arithmetic/multiply.js';
import type { Circuit } from '../../core/netlist/circuit.js';
import type { Word } from '../../core/netlist/netlist.js';

// The arithmetic that the library offers to users' own designs.

export { add, increment, subtract } from '../../core/arithmetic/adders.js';
export { countLeadingZeros } from '../../core/arithmetic/leading-zeros.js';
export { shiftLeft, shiftRight } from '../../core/arithmetic/shifters.js';
export { allOf, anyOf, choose, constantWord, invertIf, keepIf, resize } from '../../core/arithmetic/words.js';
export { ONE, ZERO } from '../../core/netlist/netlist.js';

/** The whole product of two unsigned words. */
export function multiply(circuit: Circuit, x: Word, y: Word): Word {
  return multiplyInStyle(circuit, x, y, DEFAULT_STYLE);
}
