import { type Decoded, decode } from '../../../float/encoding.js';
import type { FloatFormat } from '../../../float/format.js';
import { exactProduct, roundedSum } from '../../../float/reference.js';
import type { DesignSettings, Model } from '../../design.js';
import { truncatedProducts } from '../shared/block-model.js';
import { numbersIn } from '../shared/ports.js';
import { isMixed, mixedWindow, modesOf } from './modes.js';

function read(value: bigint, format: FloatFormat, count: number): Decoded[] {
  return numbersIn(value, format, count).map((bits) => decode(format, bits));
}

export function configurableModel(settings: DesignSettings): Model {
  const modes = modesOf(settings);
  const window = mixedWindow(modes);
  return (inputs) => {
    const mode = modes.find(({ code }) => code === Number(inputs.mode)) ?? modes[0];
    const [a, b] = [inputs.a, inputs.b].map((value) => read(value, mode.factor, mode.products));
    const results = read(inputs.c, mode.addend, mode.sums).map((c, lane) => {
      const products = isMixed(mode) ? truncatedProducts(a, b, window) : [exactProduct(a[lane], b[lane])];
      return roundedSum(mode.addend, [...products, c]).bits;
    });
    return { y: results.reduceRight((word, bits) => (word << BigInt(mode.addend.width)) | bits) };
  };
}
