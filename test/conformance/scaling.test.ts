import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { MAIN, scratchFolder, start, TINY_FLAGS } from '../support/cli.js';

// Whatever a batch left behind would add up over 1,000 of them, and a heap of this size could not hold it.
it('runs two million operations in a small heap, and in a database no larger than for a tenth of them', async () => {
  const sizes = [];
  for (const ops of ['2e5', '2e6']) {
    const db = join(scratchFolder(), 'results.db');
    const args = [
      '--max-old-space-size=48',
      MAIN,
      'run',
      ...TINY_FLAGS,
      '--threads',
      '2',
      '--ops',
      ops,
      '--db',
      db,
      '--json',
    ];
    const { code, stdout, stderr } = await start(process.execPath, args).ended;
    expect(code, stderr).toBe(0);
    for (const { injections, sites } of JSON.parse(stdout).campaigns)
      expect(injections).toBe(sites * Number(ops));
    sizes.push(statSync(db).size);
  }
  expect(sizes[1]).toBeLessThanOrEqual(sizes[0] * 1.1);
});
