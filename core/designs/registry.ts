import { InputError } from '../errors.js';
import { suggest } from '../text/suggest.js';
import { ACCUMULATING_DESIGNS } from './accumulating/designs.js';
import type { Design } from './design.js';
import { DOT_PRODUCT_DESIGNS } from './dot-product/designs.js';
import { fma } from './fma/fma.js';
import { MULTIPLY_THEN_ADD_DESIGNS } from './multiply-then-add/designs.js';
import { SINGLE_PATH_DESIGNS } from './single-path/designs.js';
import { SYSTOLIC_DESIGNS } from './systolic/designs.js';

export const DESIGNS: readonly Design[] = [
  fma,
  ...SINGLE_PATH_DESIGNS,
  ...MULTIPLY_THEN_ADD_DESIGNS,
  ...DOT_PRODUCT_DESIGNS,
  ...ACCUMULATING_DESIGNS,
  ...SYSTOLIC_DESIGNS,
];

export function findDesign(id: string): Design {
  const design = DESIGNS.find((candidate) => candidate.id === id.toLowerCase());
  if (design) return design;
  throw new InputError(
    `unknown design "${id}". ${suggest(
      id,
      DESIGNS.map((candidate) => candidate.id),
    )}`,
  );
}
