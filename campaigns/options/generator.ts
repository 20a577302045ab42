import { single } from './option.js';
import { integer } from './values.js';

const WIDEST_GENERATOR = 4096;

/** For the commands that can take a residue generator in place of a circuit. */
export const GENERATOR_OPTIONS = {
  width: single('N', 'take one N-bit residue generator alone', integer(1, WIDEST_GENERATOR)),
};
