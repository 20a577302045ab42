import { widthFor } from '../../arithmetic/words.js';
import type { FloatFormat } from '../../float/format.js';
import type { Circuit } from '../../netlist/circuit.js';
import type { Word } from '../../netlist/netlist.js';

const ROLES = { a: 'multiplicand', b: 'multiplier', c: 'addend' } as const;

/** One operand of a × b + c. */
export function operandInput(circuit: Circuit, format: FloatFormat, name: keyof typeof ROLES): Word {
  return circuit.input(name, format.width, { kind: 'float', format, role: ROLES[name] });
}

/** A control that takes every value from 0 to `most`. */
export function countInput(circuit: Circuit, name: string, most: number): Word {
  const values = Array.from({ length: most + 1 }, (_, value) => value);
  return circuit.input(name, widthFor(most), { kind: 'mode', values });
}
