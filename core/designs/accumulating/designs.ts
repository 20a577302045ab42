import type { Design } from '../design.js';
import { carrySaveFma } from './carry-save/carry-save.js';
import { flexMac } from './flex-mac/flex-mac.js';
import { tangram } from './tangram/tangram.js';

export const ACCUMULATING_DESIGNS: readonly Design[] = [flexMac, tangram, carrySaveFma];
