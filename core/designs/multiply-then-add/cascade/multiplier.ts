import { add } from '../../../arithmetic/adders.js';
import type { ArithmeticStyle } from '../../../arithmetic/multiply.js';
import { partialProducts } from '../../../arithmetic/partial-products.js';
import { compress } from '../../../arithmetic/trees.js';
import { choose, keepIf } from '../../../arithmetic/words.js';
import type { Circuit } from '../../../netlist/circuit.js';
import { type Word, ZERO } from '../../../netlist/netlist.js';
import { unwrapped } from '../two-path/terms.js';

/**
 * The rows of (x + 1) · y, x · (y + 1) or x · y: a forwarded factor's increment is one further row of the tree.
 * One row if `resolved`, else two.
 */
export function forwardingMultiplier(
  circuit: Circuit,
  [x, y]: readonly Word[],
  [incrementX, incrementY]: Word,
  resolved: boolean,
  style: ArithmeticStyle,
): readonly Word[] {
  const width = x.length + y.length + (resolved ? 0 : 1);
  const forwarding = circuit.scope('forwarding');
  const correction = choose(forwarding, incrementX, keepIf(forwarding, x, incrementY), y, 'bit');
  const rows = partialProducts(circuit, x, y, width, style.encoding, style.adder);
  const pair = compress(
    circuit.scope('tree'),
    incrementX === ZERO ? rows : [correction, ...rows],
    width,
    style.tree,
  );
  if (!resolved) return unwrapped(circuit.scope('tree'), pair);
  return [[...add(circuit.scope('resolve'), ...pair, ZERO, style.adder).sum, ZERO, ZERO]];
}
