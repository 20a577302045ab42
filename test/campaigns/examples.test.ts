import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { z } from 'zod';
import { execute, settingsOf } from '../../campaigns/execute.js';
import { expand } from '../../campaigns/options/expand.js';
import { readCampaignFile } from '../../campaigns/options/file.js';
import { override, requestFromScript } from '../../campaigns/options/request.js';
import { scratchFolder } from '../support/cli.js';

const files = readdirSync('examples');
const schema = z.fromJSONSchema(JSON.parse(readFileSync('docs/campaign.schema.json', 'utf8')));

const firstTwo = (sweep) =>
  Object.fromEntries(Object.entries(sweep).map(([key, values]) => [key, values.slice(0, 2)]));

// Two values of each option run on a small format. Sweeps over designs run among the conformance tests.
it.each(files.filter((file) => /\.(yaml|json)$/.test(file)))('%s fits the schema, and runs', async (name) => {
  const file = join('examples', name);
  expect(schema.safeParse(parse(readFileSync(file, 'utf8'))).error).toBeUndefined();
  const request = await readCampaignFile(file);
  if (request.some(({ design }) => design)) return expect(expand(request).length).toBeGreaterThan(1);
  const [smaller] = requestFromScript({ format: 'e2m1', ops: 64, db: join(scratchFolder(), 'results.db') });
  const small = request.map((sweep) => override(firstTwo(sweep), smaller));
  const { campaigns } = await execute(small, settingsOf(small), { emit: () => undefined });
  expect(campaigns).toHaveLength(expand(small).length);
  expect(campaigns.every(({ finished, injections }) => finished && injections > 0)).toBe(true);
});

it('has a schema that refuses what the reader refuses', () => {
  const bad = [
    { cheker: 'mod3' },
    { checker: ['mod4'] },
    { ops: 0 },
    { version: 2 },
    { campaigns: [{ db: 'x' }] },
  ];
  expect(bad.filter((content) => schema.safeParse(content).success)).toEqual([]);
});
