import type { Design } from '../design.js';

/** Units that add more than two terms, or give more than one result. */
export const DOT_PRODUCT_DESIGNS: readonly Design[] = [];
