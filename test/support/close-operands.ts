import { ones } from '../../core/float/dyadic.js';
import { referenceFma } from '../../core/float/reference.js';
import { awkwardOperation } from './operands.js';

/** An awkward operation, whose addend is now and then the product's own leading bits, give or take a few. */
export function cancellingOperation(random, ports, { format }) {
  const operation = awkwardOperation(random, ports);
  if (random.below(3) > 0) return operation;
  const isPlainSum = operation.mode === 2n;
  const near = isPlainSum ? operation.a : referenceFma(format, operation.a, operation.b, 0n).bits;
  const nudge = random.bits(1 + random.below(format.precision)) * random.pick([-1n, 0n, 1n]);
  return { ...operation, c: (near + nudge) & ones(format.width), op: random.pick([1n, 2n]) };
}
