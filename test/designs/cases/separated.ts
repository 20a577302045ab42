export { cancellingOperation as operation } from '../../support/close-operands.js';
export { sampled, small } from './fma.js';
