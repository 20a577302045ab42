import { addExact, type Dyadic, dyadic, multiplyExact, negateExact, ones } from '../float/dyadic.js';
import type { Word } from '../netlist/netlist.js';
import type { Expression } from './expression.js';

/** A word's unsigned value, `cyclesAgo` cycles back; undefined before the first cycle. */
export type WordReader = (word: Word, cyclesAgo: number) => bigint | undefined;

export function evaluateExpression(expression: Expression, read: WordReader, cyclesAgo = 0): Dyadic {
  const value = (inner: Expression): Dyadic => evaluateExpression(inner, read, cyclesAgo);
  const word = (nets: Word): bigint => read(nets, cyclesAgo) ?? 0n;
  switch (expression.kind) {
    case 'word': {
      const bits = word(expression.nets);
      return dyadic(expression.signed ? BigInt.asIntN(expression.nets.length, bits) : bits);
    }
    case 'constant':
      return dyadic(expression.value);
    case 'sum':
      return expression.terms.map(value).reduce(addExact, dyadic(0n));
    case 'product':
      return multiplyExact(value(expression.left), value(expression.right));
    case 'scale':
      return multiplyExact(value(expression.of), dyadic(1n, expression.power));
    case 'shift': {
      const count = expression.by.reduce((total, nets) => total + Number(word(nets)), 0);
      return multiplyExact(value(expression.of), dyadic(1n, expression.direction * count));
    }
    case 'negate':
      return word([expression.when]) ? negateExact(value(expression.of)) : value(expression.of);
    case 'choose':
      return value(word([expression.select]) ? expression.high : expression.low);
    case 'previous':
      return read([], cyclesAgo + 1) === undefined
        ? dyadic(0n)
        : evaluateExpression(expression.of, read, cyclesAgo + 1);
  }
}

/** The residue modulo 2^m − 1, from 0 to 2^m − 2. Two is invertible there, so every exact value has one. */
export function residueOf(value: Dyadic, m: number): number {
  const modulus = ones(m);
  const rotation = BigInt(((value.exponent % m) + m) % m);
  return Number((((value.mantissa << rotation) % modulus) + modulus) % modulus);
}
