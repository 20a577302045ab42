import { addExact, type Dyadic, dyadic, ones } from '../../../float/dyadic.js';
import { type Decoded, decode, roundExact } from '../../../float/encoding.js';
import { type FloatFormat, floatFormat } from '../../../float/format.js';
import { magnitudeOf } from '../../../float/ratio.js';
import { exactProduct, roundedSum } from '../../../float/reference.js';
import type { PortValues } from '../../../simulation/planes.js';
import type { DesignSettings, ExactReading, Model } from '../../design.js';
import { type FractionRange, type Layout, layoutFor } from './layout.js';

/** An operation as exact numbers. */
interface Operation {
  readonly isFixed: boolean;
  readonly products: readonly Decoded[];
  readonly addend: Decoded;
  /** The result's format. In fixed point it has the result's last place, and every sum is subnormal in it. */
  readonly format: FloatFormat;
  read(bits: bigint): Decoded;
}

function fractionFrom({ least, most, usual }: FractionRange, given = 0n): number {
  return given >= least && given <= most ? Number(given) : usual;
}

function fixedPointFormat(bits: number, fraction: number): FloatFormat {
  return { ...floatFormat(1, bits), bias: 1 + fraction - bits };
}

function operationOf({ width, modes }: Layout, inputs: PortValues): Operation {
  const { isFixed, lanes, factor, result } = modes[Number(inputs.mode ?? 0n)];
  const number = (word: bigint, bits: number, fraction: number): Decoded => {
    if (!isFixed) return decode(floatFormat(bits - 1 - fraction, fraction), word & ones(bits));
    const mantissa = BigInt.asIntN(bits, word);
    return { kind: 'finite', negative: mantissa < 0n, value: dyadic(mantissa, -fraction) };
  };
  const lane = (word: bigint, index: number): Decoded =>
    number(word >> BigInt((index * width) / lanes), width / lanes, fractionFrom(factor, inputs.fraction));
  const fraction = fractionFrom(result, inputs.result_fraction);
  const read = (bits: bigint): Decoded => number(bits, width, fraction);
  return {
    isFixed,
    products: Array.from({ length: lanes }, (_, index) =>
      exactProduct(lane(inputs.a, index), lane(inputs.b, index)),
    ),
    addend: read(inputs.c),
    format: isFixed ? fixedPointFormat(3 * width, fraction) : floatFormat(width - 1 - fraction, fraction),
    read,
  };
}

function valuesOf(terms: readonly Decoded[]): Dyadic[] {
  return terms.flatMap((term) => (term.kind === 'finite' ? [term.value] : []));
}

/** Truncates the magnitude to multiples of 2^place, and makes it odd if that lost anything. */
function roundedToOdd(term: Decoded, place: number): Decoded {
  if (term.kind !== 'finite' || term.value.exponent >= place) return term;
  const dropped = place - term.value.exponent;
  const magnitude = magnitudeOf(term.value);
  const odd = (magnitude >> BigInt(dropped)) | (magnitude & ones(dropped) ? 1n : 0n);
  return { ...term, value: dyadic(term.negative ? -odd : odd, place) };
}

export function flexMacModel({ format }: DesignSettings): Model {
  const layout = layoutFor(format);
  const { width } = layout;
  return (inputs) => {
    const { isFixed, products, addend, format: resultFormat } = operationOf(layout, inputs);
    const terms = [...products, addend];
    if (isFixed) {
      const exact = valuesOf(terms).reduce(addExact);
      const units = roundExact(resultFormat, dyadic(magnitudeOf(exact), exact.exponent)).bits;
      return { y: BigInt.asUintN(width, exact.mantissa < 0n ? -units : units) };
    }
    const nonzero = valuesOf(products).filter(({ mantissa }) => mantissa !== 0n);
    const lastPlace = Math.max(...nonzero.map(({ exponent }) => exponent)) - 2 * width - 1;
    const summed = products.length === 1 ? terms : terms.map((term) => roundedToOdd(term, lastPlace));
    return { y: roundedSum(resultFormat, summed).bits };
  };
}

export function flexMacExact({ format }: DesignSettings): ExactReading {
  const layout = layoutFor(format);
  return (inputs, { y }) => {
    const { products, addend, format: resultFormat, read } = operationOf(layout, inputs);
    return [{ format: resultFormat, delivered: read(y), terms: [...products, addend] }];
  };
}
