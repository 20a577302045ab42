import {
  addExact,
  bitLength,
  type Dyadic,
  dyadic,
  multiplyExact,
  negateExact,
  ones,
} from '../../../float/dyadic.js';
import { decode, infinity, type Rounded, roundExact, signBit } from '../../../float/encoding.js';
import { Flag, type FloatFormat, floatFormat, type RoundingMode } from '../../../float/format.js';
import type { PortValues } from '../../../simulation/planes.js';
import { roundingOf } from '../../blocks/ieee-ports.js';
import type { DesignSettings, Model } from '../../design.js';
import { layoutOf, Mode } from './layout.js';

interface Operand {
  readonly negative: boolean;
  readonly isInfinite: boolean;
  /** For an infinity, a power of two above every finite number. */
  readonly value: Dyadic;
}

/** The least exponent means zero and the greatest infinity, whatever the fraction. */
function read(format: FloatFormat, bits: bigint, negate = false): Operand {
  const field = Number((bits >> BigInt(format.fractionBits)) & ones(format.exponentBits));
  const negative = bits >= signBit(format, true) !== negate;
  const isInfinite = field === 2 ** format.exponentBits - 1;
  const fraction = isInfinite ? 0n : bits & ones(format.fractionBits);
  const significand = field === 0 ? 0n : (1n << BigInt(format.fractionBits)) + fraction;
  const exponent = field - format.bias - format.fractionBits;
  return { negative, isInfinite, value: dyadic(negative ? -significand : significand, exponent) };
}

function roundOrFlush({ format, tininess }: DesignSettings, exact: Dyadic, mode: RoundingMode): Rounded {
  const binade = ({ mantissa, exponent }: Dyadic): number =>
    exponent + bitLength(mantissa < 0n ? -mantissa : mantissa) - 1;
  // A format whose range no sum can leave rounds the significand alone.
  const unbounded = floatFormat(format.exponentBits + 10, format.fractionBits);
  const rounded = decode(unbounded, roundExact(unbounded, exact, mode).bits);
  const judged = tininess === 'after' && rounded.kind === 'finite' ? rounded.value : exact;
  if (binade(judged) < 1 - format.bias)
    return { bits: signBit(format, exact.mantissa < 0n), flags: Flag.Underflow };
  const { bits, flags } = roundExact(format, judged, mode);
  return { bits, flags: flags & Flag.Overflow };
}

function multiplyAdd(settings: DesignSettings, inputs: PortValues): Rounded {
  const { format } = settings;
  const { op = 0n } = inputs;
  const [a, b, c] = [
    read(format, inputs.a, op >= 2n),
    read(format, inputs.b),
    read(format, inputs.c, op % 2n === 1n),
  ];
  const productNegative = a.negative !== b.negative;
  if (a.isInfinite || b.isInfinite) return { bits: infinity(format, productNegative), flags: 0 };
  if (c.isInfinite) return { bits: infinity(format, c.negative), flags: 0 };
  const exact = addExact(multiplyExact(a.value, b.value), c.value);
  const mode = roundingOf(inputs);
  if (exact.mantissa !== 0n) return roundOrFlush(settings, exact, mode);
  return { bits: signBit(format, productNegative === c.negative ? c.negative : mode === 'min'), flags: 0 };
}

export function floatIntModel(settings: DesignSettings): Model {
  const { format } = settings;
  const { integerBits, distanceBits, resultBits } = layoutOf(format);
  const integer = (value: bigint): PortValues => ({
    y: BigInt.asUintN(resultBits, value),
    flags: BigInt(BigInt.asIntN(integerBits, value) === value ? 0 : Flag.Overflow),
    order: 0n,
  });
  const ordered = (difference: bigint): PortValues => ({
    y: 0n,
    flags: 0n,
    order: difference < 0n ? 1n : difference === 0n ? 2n : 4n,
  });
  return (inputs) => {
    const [a, b, c] = [inputs.a, inputs.b, inputs.c].map((bits) => BigInt.asIntN(integerBits, bits));
    switch (Number(inputs.mode ?? 0n)) {
      case Mode.IntegerMultiplyAdd:
        return integer(a * b + c);
      case Mode.ShiftLeft:
        return integer(c << (b & ones(distanceBits)));
      case Mode.ShiftRight:
        return integer(c >> (b & ones(distanceBits)));
      case Mode.IntegerCompare:
        return ordered(a - b);
      case Mode.FloatCompare:
        return ordered(
          addExact(read(format, inputs.a).value, negateExact(read(format, inputs.b).value)).mantissa,
        );
      default: {
        const { bits, flags } = multiplyAdd(settings, inputs);
        return { y: bits, flags: BigInt(flags), order: 0n };
      }
    }
  };
}
