import { test } from 'vitest';
import { fma } from '../../core/designs/fma/fma.js';
import { Random } from '../../core/random.js';
import { underTest } from '../support/designs.js';
import { everyOperation } from '../support/operands.js';

test.each(['after', 'before'])(
  'e3m2 is exact on every triple in every rounding mode, with tininess %s rounding',
  (tininess) => {
    const { netlist, verify } = underTest(fma, { format: 'e3m2', tininess });
    for (const operations of everyOperation(new Random(tininess), netlist.inputs, 5 * 2 ** 18))
      verify(operations, { exactly: false });
  },
);
