import type { Design } from '../design.js';
import { addSub } from './add-sub.js';
import { add3 } from './add3/add3.js';
import { blockDot } from './block-dot.js';
import { configurable } from './configurable/configurable.js';
import { dot2 } from './dot2.js';
import { nibbleIpu } from './nibble-ipu/nibble-ipu.js';

/** Units that add more than two terms, or give more than one result. */
export const DOT_PRODUCT_DESIGNS: readonly Design[] = [dot2, add3, addSub, blockDot, configurable, nibbleIpu];
