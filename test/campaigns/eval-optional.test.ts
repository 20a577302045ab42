import { expect, test } from 'vitest';
import { residua } from '../support/cli.js';

test("eval keeps to TestFloat's columns for an FMA with a further operand and result", async () => {
  const line = '3E00 4000 3C00 4400 00\n';
  const args = ['eval', '--design', 'bridge', '--format', 'binary16', '--checker', 'none'];
  expect(await residua(args, { input: line })).toMatchObject({ code: 0, stdout: line });
});
