import type { Design } from '../design.js';

/** Relatives of the classic FMA, which align the addend beside the multiplier. */
export const SINGLE_PATH_DESIGNS: readonly Design[] = [];
