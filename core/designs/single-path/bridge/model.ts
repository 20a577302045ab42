import { decode } from '../../../float/encoding.js';
import { exactProduct, negated, roundedSum } from '../../../float/reference.js';
import type { PortValues } from '../../../simulation/planes.js';
import { ieeeFmaModel, roundingOf } from '../../blocks/ieee-ports.js';
import type { DesignSettings, Model } from '../../design.js';

export function bridgeModel(settings: DesignSettings): Model {
  const { format, tininess } = settings;
  const fused = ieeeFmaModel(settings);
  return (inputs): PortValues => {
    if (!inputs.parallel) return { ...fused(inputs), z: 0n, z_flags: 0n };
    const [a, b, c, d] = [inputs.a, inputs.b, inputs.c, inputs.d].map((bits) => decode(format, bits));
    const { op = 0n } = inputs;
    const rounding = roundingOf(inputs);
    const product = roundedSum(format, [negated(exactProduct(a, b), op >= 2n)], rounding, tininess);
    const sum = roundedSum(format, [negated(c, op % 2n === 1n), d], rounding, tininess);
    return { y: product.bits, flags: BigInt(product.flags), z: sum.bits, z_flags: BigInt(sum.flags) };
  };
}
