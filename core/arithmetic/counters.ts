import type { Circuit } from '../netlist/circuit.js';
import { type Net, ONE, type Word, ZERO } from '../netlist/netlist.js';

export interface Counted {
  readonly sum: Net;
  readonly carry: Net;
}

/** A number as two rows that have yet to be added. */
export type CarrySave = readonly [Word, Word];

/** The textbook cell, of area 7 and delay 4. Its latest input takes the short path; two inputs make a half adder. */
export function fullAdder(circuit: Circuit, inputs: Word, name: string): Counted {
  const lateness = (net: Net): number => (net <= ONE ? net - 2 : circuit.arrival(net));
  const [a, b, late] = [inputs[0], inputs[1], inputs[2] ?? ZERO].sort((x, y) => lateness(x) - lateness(y));
  const sumName = `${name}_sum`;
  const carryName = `${name}_carry`;
  if (a === ZERO) return { sum: circuit.xor(b, late, sumName), carry: circuit.and(b, late, carryName) };
  if (a === ONE) return { sum: circuit.xnor(b, late, sumName), carry: circuit.or(b, late, carryName) };
  const odd = circuit.xor(a, b, `${name}_odd`);
  const carry = circuit.or(
    circuit.and(a, b, `${name}_both`),
    circuit.and(odd, late, `${name}_pass`),
    carryName,
  );
  return { sum: circuit.xor(odd, late, sumName), carry };
}

/** The bits of one column of some rows, without the zeros. */
export function columnOf(rows: readonly Word[], column: number): Net[] {
  return rows.map((row) => row[column] ?? ZERO).filter((net) => net !== ZERO);
}

/** Three rows into two, modulo 2^width. Columns that already fit in two rows get no gates. */
export function carrySave(circuit: Circuit, rows: readonly Word[], width: number): CarrySave {
  const sums: Net[] = [];
  const carries: Net[] = [ZERO];
  for (let column = 0; column < width; column++) {
    const bits = columnOf(rows, column);
    if (bits.length < 2 || (bits.length === 2 && carries[column] === ZERO)) {
      sums.push(bits[0] ?? ZERO);
      carries[column] = bits[1] ?? carries[column];
      carries.push(ZERO);
    } else {
      const { sum, carry } = fullAdder(circuit, bits, `bit${column}`);
      sums.push(sum);
      carries.push(carry);
    }
  }
  return [sums, carries.slice(0, width)];
}
