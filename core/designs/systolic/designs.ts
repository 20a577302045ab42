import type { Design } from '../design.js';
import { approxPe } from './approx-pe.js';
import { loopMac } from './loop-mac/loop-mac.js';
import { skewedPe } from './skewed-pe.js';

/** Units that pass a partial sum from one cycle to the next: along a column, or round a loop. */
export const SYSTOLIC_DESIGNS: readonly Design[] = [approxPe, skewedPe, loopMac];
