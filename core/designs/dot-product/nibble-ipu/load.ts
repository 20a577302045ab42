import { negateIf } from '../../../arithmetic/adders.js';
import { anyOf, choose, equals, place, signExtend } from '../../../arithmetic/words.js';
import {
  chosen,
  type Expression,
  type Identity,
  minus,
  previous,
  scaled,
  signed,
  sum,
  unsigned,
} from '../../../identity/expression.js';
import type { Circuit, Register } from '../../../netlist/circuit.js';
import type { Net, Word } from '../../../netlist/netlist.js';
import { unpack } from '../../blocks/unpack.js';
import { type Checks, joinChecks, sectionOf } from '../shared/checks.js';
import { exponentSum } from '../shared/exponent-sum.js';
import { alignToLargest } from '../shared/largest.js';
import { slotOf } from '../shared/ports.js';
import { pickWord } from '../shared/term.js';
import { DIGIT_BITS, type Shape } from './shape.js';

/** What an inner product needs in each of its cycles. */
export interface Operation {
  /** Each term's factors in two's complement, with the top digit at the top. */
  readonly a: readonly Word[];
  readonly b: readonly Word[];
  /** The largest exponent of a product, and how far each product lies below it. */
  readonly largest: Word;
  readonly distances: readonly Word[];
  /** The terms that take part. */
  readonly live: Word;
}

/** An operation as the ports offer it. */
export interface Offer extends Operation {
  /** The sum of all its factors, from the ports. */
  readonly factorSum: Expression;
  readonly checks: Checks;
}

/** For each integer mode, a net that is high while `mode` holds its code. */
export function integerSelects(circuit: Circuit, { integerDigits }: Shape, mode: Word): Word {
  return integerDigits.map((digits) => equals(circuit, mode, digits, `is_int${DIGIT_BITS * digits}`));
}

/** The blocks `unpack` and `convert`, and the exponent unit. Integers all have the exponent 0. */
export function offerOperation(circuit: Circuit, shape: Shape, ports: readonly Word[], selects: Word): Offer {
  const { format, terms, digits, integerDigits, reach } = shape;
  const width = DIGIT_BITS * digits + 1;
  const padding = width - 1 - format.precision;
  const [unpacker, converter, control] = ['unpack', 'convert', 'control'].map((name) => circuit.block(name));
  const isInteger = anyOf(control, selects, 'is_integer');
  const [a, b] = ports.map((port, side) =>
    Array.from({ length: terms }, (_, index) => {
      const name = `${'ab'[side]}${index}`;
      const bits = slotOf(port, format, index);
      const fields = unpack(unpacker.scope(name), format, bits);
      const integers = integerDigits.map((used, at): [Net, Word] => {
        const value = signExtend(bits.slice(0, DIGIT_BITS * used), DIGIT_BITS * used + 1);
        return [selects[at], place(value, width - value.length, width)];
      });
      const integer = pickWord(unpacker.scope(name), integers, 'integer');
      const scope = converter.scope(name);
      const float = negateIf(scope, place(fields.significand, 0, format.precision + 1), fields.sign);
      return {
        ...fields,
        integer,
        word: choose(scope, isInteger, place(float, padding, width), integer, 'bit'),
      };
    }),
  );

  const section = sectionOf(circuit, 'exponents');
  const sums = section.block('sums');
  const counts = a.map((x, index) =>
    control.nor(control.or(x.isZero, b[index].isZero, `zero${index}`), isInteger, `has_exponent${index}`),
  );
  const exponents = a.map((x, index) =>
    exponentSum(sums.scope(`term${index}`), x.exponent, b[index].exponent, counts[index]),
  );
  const { largest, shifts, checks } = alignToLargest(section, exponents, reach);
  const factors = [...a, ...b];
  return {
    a: a.map((x) => x.word),
    b: b.map((x) => x.word),
    largest,
    distances: shifts.map(({ count }) => count),
    live: shifts.map(({ clamped }, index) =>
      control.or(control.andNot(counts[index], clamped), isInteger, `live${index}`),
    ),
    factorSum: chosen(
      isInteger,
      scaled(sum(...factors.map((x) => minus(unsigned(x.significand), x.sign))), padding),
      sum(...factors.map((x) => signed(x.integer))),
    ),
    checks: joinChecks(checks, { duplicated: ['unpack', 'control'] }),
  };
}

export interface HeldOperation extends Operation {
  /** Makes the registers take the offer while `ready` is high. */
  connect(ready: Net): Checks;
}

/** The block `registers`. Each identity adds up a group of them, so that one shadow residue follows the group. */
export function holdOperation(circuit: Circuit, offer: Offer): HeldOperation {
  const held: [Circuit, Register, Word][] = [];
  const hold = (name: string, next: Word): Word => {
    const scope = circuit.scope(name);
    const register = scope.register('bit', next.length);
    held.push([scope, register, next]);
    return register.value;
  };
  const operation: Operation = {
    a: offer.a.map((word, index) => hold(`a${index}`, word)),
    b: offer.b.map((word, index) => hold(`b${index}`, word)),
    largest: hold('largest', offer.largest),
    distances: offer.distances.map((word, index) => hold(`distance${index}`, word)),
    live: hold('live', offer.live),
  };
  const steering = ({ largest, distances, live }: Operation): Expression =>
    sum(...[largest, ...distances, live].map(unsigned));
  return {
    ...operation,
    connect: (ready) => {
      for (const [scope, register, next] of held)
        register.load(choose(scope, ready, register.value, next, 'next'));
      const follows = (name: string, value: Expression, offered: Expression): Identity => ({
        name,
        left: previous(chosen(ready, value, offered)),
        right: value,
      });
      return {
        identities: () => [
          follows('factors', sum(...[...operation.a, ...operation.b].map(signed)), offer.factorSum),
          follows('distances', steering(operation), steering(offer)),
        ],
      };
    },
  };
}
