import type { Design } from '../design.js';

/** Multiply-accumulate units for long chains of operations. */
export const ACCUMULATING_DESIGNS: readonly Design[] = [];
