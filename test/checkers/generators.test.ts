import { describe, expect, test } from 'vitest';
import { measureCost } from '../../analysis/cost.js';
import { assembleGenerator } from '../../checkers/assemble.js';
import { GENERATORS } from '../../checkers/kinds.js';
import { ones } from '../../core/float/dyadic.js';
import { Random } from '../../core/random.js';
import { simulate } from '../../core/simulation/simulate.js';

describe.each(GENERATORS)('%s', (generator) => {
  test.each([2, 3, 4, 5, 6, 7, 8])('gives x mod 2^%i − 1', (m) => {
    const modulus = ones(m);
    const agrees = (width, words) => {
      const seen = simulate(
        assembleGenerator(width, m, generator),
        words.map((x) => ({ x })),
      );
      expect(words.filter((x, index) => seen[index].residue % modulus !== x % modulus)).toEqual([]);
      return seen.map(({ residue }) => residue);
    };
    for (const width of [1, m, m + 1, 9, 12])
      agrees(
        width,
        Array.from({ length: 2 ** width }, (_, x) => BigInt(x)),
      );
    const random = new Random(generator, m);
    for (const width of [53, 113, 164]) {
      const words = Array.from({ length: 100 }, () => random.bits(width));
      const residues = agrees(width, [
        0n,
        modulus,
        ones(width),
        ...words,
        ...words.map((x) => x - (x % modulus)),
      ]);
      expect(residues.slice(0, 2)).toEqual([0n, modulus]);
    }
  });
});

test('a 3:2 row costs 7 a bit and 4 in delay, and a 4:2 row 14 and 6', () => {
  const beyondAdder = (digits, generator) => {
    const [adder, whole] = [2, digits].map((count) =>
      measureCost(assembleGenerator(6 * count, 6, generator)),
    );
    return [whole.area - adder.area, whole.delay - adder.delay];
  };
  expect(beyondAdder(3, 'csa32')).toEqual([7 * 6, 4]);
  expect(beyondAdder(4, 'cyclic42')).toEqual([14 * 6, 6]);
  expect(beyondAdder(8, 'cyclic42')).toEqual([3 * 14 * 6, 12]);
});
