import { test } from 'vitest';
import { findDesign } from '../../core/designs/registry.js';
import { underTest } from '../support/designs.js';

// Only a second row speculates. Leaving out specials, the order of two factors and one overall sign makes its inputs few enough.
test('a skewed column of two rows equals its model on all e2m1 products and addends', () => {
  const { verify } = underTest(findDesign('skewed-pe'), {
    format: 'e2m1',
    options: { rows: '2', result: 'wide' },
    protection: 'full',
  });
  const below = (count) => Array.from({ length: count }, (_, index) => BigInt(index));
  const products = below(6).flatMap((a) => below(Number(a) + 1).map((b) => [a, b]));
  const signedProducts = products.flatMap(([a, b]) => [a, a | 8n].map((signed) => [signed, b]));
  const addends = below(96).flatMap((c) => [c, c | 128n]);
  products.forEach(([a0, b0], index) => {
    const operations = signedProducts.flatMap(([a1, b1]) =>
      addends.map((c) => ({ a: (a1 << 4n) | a0, b: (b1 << 4n) | b0, c })),
    );
    verify(operations, { exactly: index % 8 === 4 });
  });
});
