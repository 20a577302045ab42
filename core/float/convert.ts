import { type Decoded, decode } from './encoding.js';
import { type FloatFormat, parseFormat } from './format.js';
import { roundedSum } from './reference.js';

const BINARY64 = parseFormat('binary64');
const scratch = new DataView(new ArrayBuffer(8));

/** The nearest number in a format, ties to even. Zero keeps its sign. */
export function encode(format: FloatFormat, value: Decoded): bigint {
  return roundedSum(format, [value]).bits;
}

export function convert(bits: bigint, from: FloatFormat, to: FloatFormat): bigint {
  return from.name === to.name ? bits : encode(to, decode(from, bits));
}

export function decodeNumber(value: number): Decoded {
  scratch.setFloat64(0, value);
  return decode(BINARY64, scratch.getBigUint64(0));
}

/** The nearest JavaScript number. */
export function toNumber(value: Decoded): number {
  scratch.setBigUint64(0, encode(BINARY64, value));
  return scratch.getFloat64(0);
}
