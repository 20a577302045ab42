import { allOf, anyOf, constantWord, repeat } from '../../core/arithmetic/words.js';
import type { Circuit } from '../../core/netlist/circuit.js';
import { type Net, ONE, type Word, ZERO } from '../../core/netlist/netlist.js';
import type { Generator } from '../kinds.js';
import { reduceDigits, rotate } from './generators.js';

/** A number modulo 2^m − 1, as bits that have yet to be added. Adding and scaling cost no gates. */
export class Residue {
  private constructor(
    readonly m: number,
    private readonly bits: readonly { readonly net: Net; readonly column: number }[],
    readonly constant: number,
  ) {}

  static constant(m: number, value: bigint): Residue {
    const modulus = BigInt(2 ** m - 1);
    return new Residue(m, [], Number(((value % modulus) + modulus) % modulus));
  }

  static of(m: number, ...words: readonly Word[]): Residue {
    const bits = words.flatMap((word) => word.map((net, bit) => ({ net, column: bit % m })));
    const ones = bits.reduce((total, { net, column }) => total + (net === ONE ? 2 ** column : 0), 0);
    return new Residue(
      m,
      bits.filter(({ net }) => net > ONE),
      ones % (2 ** m - 1),
    );
  }

  /** How many bits are still to be added. */
  get size(): number {
    return this.bits.length;
  }

  plus(other: Residue): Residue {
    return new Residue(
      this.m,
      [...this.bits, ...other.bits],
      (this.constant + other.constant) % (2 ** this.m - 1),
    );
  }

  /** Times 2^power, which may be negative. */
  scaled(power: number): Residue {
    const { m } = this;
    const places = ((power % m) + m) % m;
    const bits = this.bits.map(({ net, column }) => ({ net, column: (column + places) % m }));
    return new Residue(m, bits, (this.constant * 2 ** places) % (2 ** m - 1));
  }

  /** Since −b = ~b − 1, inverting every bit negates, up to a constant that is zero for whole digits. */
  negated(circuit: Circuit): Residue {
    const weight = this.bits.reduce((total, { column }) => total + 2 ** column, 0);
    const bits = this.bits.map(({ net, column }) => ({ net: circuit.not(net, 'negated'), column }));
    return new Residue(this.m, bits, Residue.constant(this.m, BigInt(-this.constant - weight)).constant);
  }

  /** The same number as at most `most` digits, and at least one. */
  digits(circuit: Circuit, generator: Generator, most: 1 | 2): Word[] {
    const columns = Array.from({ length: this.m }, (): Net[] => []);
    for (const { net, column } of this.bits) columns[column].push(net);
    constantWord(this.constant, this.m).forEach((net, column) => {
      columns[column].sort((x, y) => circuit.arrival(x) - circuit.arrival(y));
      if (net === ONE) columns[column].unshift(ONE);
    });
    // Short columns are filled from the front, so that late bits share a digit and enter last.
    const height = Math.max(...columns.map((nets) => nets.length));
    const rows = Array.from({ length: height }, (_, row) =>
      columns.map((nets) => nets[row - height + nets.length] ?? ZERO),
    );
    const digits = reduceDigits(circuit, rows, generator, most);
    return digits.length > 0 ? digits : [repeat(ZERO, this.m)];
  }
}

/** Whether two digits add up to zero: they are complements, or both are one of the two zeros. */
export function sumIsZero(circuit: Circuit, x: Word, y: Word): Net {
  const either = x.map((net, bit) => circuit.or(net, y[bit], `either${bit}`));
  const both = x.map((net, bit) => circuit.and(net, y[bit], `both${bit}`));
  const complements = circuit.andNot(
    allOf(circuit, either, 'all_either'),
    anyOf(circuit, both, 'any_both'),
    'complements',
  );
  const twoZeros = circuit.or(
    circuit.not(anyOf(circuit, either, 'any_either')),
    allOf(circuit, both, 'all_both'),
    'two_zeros',
  );
  return circuit.or(complements, twoZeros, 'agrees');
}

/** Multiplies a digit by 2 to the plus or minus the sum of the counts. */
export function rotateBy(circuit: Circuit, digit: Word, counts: readonly Word[], direction: 1 | -1): Word {
  return rotationSteps(circuit.scope('count'), digit.length, counts).reduce((bits, { net, places }, step) => {
    const moved = rotate(bits, direction * places);
    return bits.map((stay, bit) => circuit.mux(net, stay, moved[bit], `step${step}_bit${bit}`));
  }, digit);
}

/** Only a count modulo m matters. Above m's factors of two, that is a residue modulo 3, 7 or 15 (for 5). */
function rotationSteps(circuit: Circuit, m: number, counts: readonly Word[]): { net: Net; places: number }[] {
  const twos = Math.log2(m & -m);
  const odd = m >> twos;
  const stepsOf = (word: Word, first: number): { net: Net; places: number }[] =>
    word.map((net, bit) => ({ net, places: Number((1n << BigInt(first + bit)) % BigInt(m)) }));
  const low = counts.flatMap((count) => stepsOf(count.slice(0, twos), 0));
  if (odd === 1) return low;
  let period = 2;
  while ((2 ** period - 1) % odd !== 0) period++;
  const high = counts.map((count) => count.slice(twos));
  const folded =
    high.flat().length > period + 1 ? Residue.of(period, ...high).digits(circuit, 'csa32', 1) : high;
  return [...low, ...folded.flatMap((word) => stepsOf(word, twos))];
}
