import { ones } from '../../core/float/dyadic.js';
import { decode } from '../../core/float/encoding.js';
import { exactProduct, negated, roundedSum } from '../../core/float/reference.js';
import { awkwardBits, awkwardOperation } from './operands.js';

/** Operands for a systolic column, where c often cancels its first few products and later rows meet what is left. */
export function columnOperation(random, ports, { format, options }) {
  const inputs = awkwardOperation(random, ports);
  if (random.below(2)) return inputs;
  const wide = ports.find(({ name }) => name === 'c').meaning.format;
  const factor = (port, row) =>
    decode(format, (inputs[port] >> BigInt(row * format.width)) & ones(format.width));
  const products = Array.from({ length: 1 + random.below(Number(options.rows)) }, (_, row) =>
    negated(exactProduct(factor('a', row), factor('b', row))),
  );
  const noise = random.below(3) ? awkwardBits(random, random.below(wide.precision)) : 0n;
  return { ...inputs, c: roundedSum(wide, products, 'minMag').bits ^ noise };
}
