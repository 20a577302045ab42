import type { Design } from '../design.js';

/** Units that pass a partial sum from one cycle to the next: along a column, or round a loop. */
export const SYSTOLIC_DESIGNS: readonly Design[] = [];
