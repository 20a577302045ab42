// The terms in which users' own designs state their identities.

export {
  bit,
  constant,
  enabled,
  minus,
  previous,
  product,
  scaled,
  shiftedLeft,
  shiftedRight,
  signed,
  sum,
  unsigned,
} from '../../core/identity/expression.js';
