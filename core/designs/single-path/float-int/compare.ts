import { subtract } from '../../../arithmetic/adders.js';
import { anyOf, differ, keepIf, topBit } from '../../../arithmetic/words.js';
import type { Circuit } from '../../../netlist/circuit.js';
import type { Net, Word } from '../../../netlist/netlist.js';
import type { FloatIntOperands, Operand } from './operands.js';

interface Order {
  readonly less: Net;
  readonly equal: Net;
}

function compareUnsigned(circuit: Circuit, x: Word, y: Word): Order {
  return {
    less: circuit.not(subtract(circuit, x, y).carry, 'less'),
    equal: circuit.not(differ(circuit, x, y), 'equal'),
  };
}

function compareFloats(circuit: Circuit, a: Operand, b: Operand, fractions: Order): Order {
  const exponents = compareUnsigned(circuit.scope('exponents'), a.exponent, b.exponent);
  const fractionsAgree = anyOf(circuit, [fractions.equal, a.isZero, a.isInfinite], 'fractions_agree');
  const signsDiffer = circuit.xor(a.sign, b.sign, 'signs_differ');
  const sameMagnitude = circuit.and(exponents.equal, fractionsAgree, 'same_magnitude');
  const equal = circuit.andNot(
    sameMagnitude,
    circuit.andNot(signsDiffer, a.isZero, 'opposite'),
    'float_equal',
  );
  const smaller = circuit.mux(exponents.equal, exponents.less, fractions.less, 'smaller');
  const below = circuit.xor(a.sign, circuit.andNot(smaller, signsDiffer, 'smaller_alike'), 'below');
  return { less: circuit.andNot(below, equal, 'float_less'), equal };
}

/** Less, equal and greater; all zero in other modes. Fractions and integers share one signed comparator. */
export function compare(circuit: Circuit, { a, b, comparesIntegers, compares }: FloatIntOperands): Word {
  // Inverting the sign bits turns a signed comparison into an unsigned one.
  const [x, y] = [a, b].map(({ fraction }, index) => [
    ...fraction,
    circuit.nand(topBit(fraction), comparesIntegers, `not_negative${index}`),
  ]);
  const fractions = compareUnsigned(circuit.scope('fractions'), x, y);
  const floats = compareFloats(circuit, a, b, fractions);
  const less = circuit.mux(comparesIntegers, floats.less, fractions.less, 'less');
  const equal = circuit.mux(comparesIntegers, floats.equal, fractions.equal, 'equal');
  return keepIf(circuit, [less, equal, circuit.nor(less, equal, 'greater')], compares, 'order');
}
