import type { Design } from '../design.js';
import { cascade } from './cascade/cascade.js';
import { separated } from './separated/separated.js';
import { split } from './split/split.js';
import { unfused } from './unfused/unfused.js';

/** Units whose adder follows the multiplier, often on two paths. */
export const MULTIPLY_THEN_ADD_DESIGNS: readonly Design[] = [cascade, separated, split, unfused];
