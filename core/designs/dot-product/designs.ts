import type { Design } from '../design.js';
import { addSub } from './add-sub.js';
import { add3 } from './add3/add3.js';
import { blockDot } from './block-dot.js';
import { dot2 } from './dot2.js';

/** Units that add more than two terms, or give more than one result. */
export const DOT_PRODUCT_DESIGNS: readonly Design[] = [dot2, add3, addSub, blockDot];
