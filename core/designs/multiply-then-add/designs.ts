import type { Design } from '../design.js';

/** Units whose adder follows the multiplier, often on two paths. */
export const MULTIPLY_THEN_ADD_DESIGNS: readonly Design[] = [];
