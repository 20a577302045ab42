import type { Design } from '../design.js';
import { bridge } from './bridge/bridge.js';
import { floatInt } from './float-int/float-int.js';
import { hub } from './hub/hub.js';
import { mixed } from './mixed/mixed.js';
import { normaliseFirst } from './normalise-first/normalise-first.js';
import { quad } from './quad/quad.js';

/** Relatives of the classic FMA, which align the addend beside the multiplier. */
export const SINGLE_PATH_DESIGNS: readonly Design[] = [quad, bridge, mixed, normaliseFirst, floatInt, hub];
