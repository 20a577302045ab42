import type { Design } from '../design.js';
import { unfused } from './unfused/unfused.js';

/** Units whose adder follows the multiplier, often on two paths. */
export const MULTIPLY_THEN_ADD_DESIGNS: readonly Design[] = [unfused];
