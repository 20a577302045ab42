import { ones } from '../../core/float/dyadic.js';
import { awkwardBits, awkwardFloat } from './operands.js';

/** A number that equals `bits` in magnitude, or nearly does, with either sign. */
export function nearby(random, format, bits) {
  const nudge = random.pick([0n, 0n, 1n, -1n, awkwardBits(random, random.below(format.precision + 1))]);
  return ((bits + nudge) & ones(format.width)) ^ (random.bits(1) << BigInt(format.width - 1));
}

export function sideBySide(format, numbers) {
  return numbers.reduceRight((word, bits) => (word << BigInt(format.width)) | bits, 0n);
}

/** Two vectors whose products overlap, repeat each other so as to cancel, or are zero. Few hold an infinity or NaN. */
export function awkwardVectors(random, format, count, centre = 0) {
  const spread = random.pick([0, 1, 3, format.precision, 20]);
  const zeroShare = random.pick([0, 0, 0.5, 0.9, 1]);
  const repeats = random.below(3) === 0;
  const isWild = random.below(8) === 0;
  const draw = (middle) => {
    const bits = awkwardFloat(random, format, middle, spread);
    const field = Number((bits >> BigInt(format.fractionBits)) & ones(format.exponentBits));
    const isStray =
      field === 2 ** format.exponentBits - 1 || field > Math.max(format.bias + middle + spread, 1);
    return isStray && !isWild ? draw(middle) : bits;
  };
  const [a, b] = [[], []];
  for (let index = 0; index < count; index++) {
    if (repeats && index % 2 === 1) {
      a.push(a[index - 1] ^ (1n << BigInt(format.width - 1)));
      b.push(random.below(count) < 2 ? nearby(random, format, b[index - 1]) : b[index - 1]);
    } else {
      a.push(random.uniform() < zeroShare ? random.bits(1) << BigInt(format.width - 1) : draw(centre >> 1));
      b.push(draw(centre - (centre >> 1)));
    }
  }
  return { a: sideBySide(format, a), b: sideBySide(format, b) };
}
