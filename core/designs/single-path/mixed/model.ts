import { decode } from '../../../float/encoding.js';
import { exactProduct, negated, roundedSum } from '../../../float/reference.js';
import { roundingOf } from '../../blocks/ieee-ports.js';
import type { DesignSettings, Model } from '../../design.js';
import { Mode, wideFormatFor } from './formats.js';

export function mixedModel({ format: narrow, tininess }: DesignSettings): Model {
  const wide = wideFormatFor(narrow);
  return (inputs) => {
    const { a, b, c, op = 0n } = inputs;
    const mode = Number(inputs.mode ?? 0n);
    const pair = (b << BigInt(narrow.width)) | a;
    const first =
      mode === Mode.WideAdd
        ? decode(wide, pair >> BigInt(2 * narrow.width - wide.width))
        : exactProduct(decode(narrow, a), decode(narrow, b));
    const format = mode === Mode.NarrowFma ? narrow : wide;
    const padding = BigInt(wide.width - format.width);
    const terms = [negated(first, op >= 2n), negated(decode(format, c >> padding), op % 2n === 1n)];
    const { bits, flags } = roundedSum(format, terms, roundingOf(inputs), tininess);
    return { y: bits << padding, flags: BigInt(flags) };
  };
}
