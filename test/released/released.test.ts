import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readResults } from '../../campaigns/index.js';
import { expand } from '../../campaigns/options/expand.js';
import { readCampaignFile } from '../../campaigns/options/file.js';
import { scratchFolder } from '../support/cli.js';

// The files beside this test were written in released formats, and must open whole in every later version.

test('a database of schema 1 opens whole', async () => {
  const file = join(scratchFolder(), 'results.db');
  writeFileSync(file, gunzipSync(readFileSync('test/released/results-1.db.gz')));
  await readResults(file, async (results) => {
    expect(await results.campaigns()).toMatchObject([
      { name: 'upsets', fault: 'seu', masked: 2905, detected: 1833, sdc: 1956, falseAlarm: 2586 },
      { fault: 'mbu', options: { mbuSize: 3 }, masked: 243, detected: 727, sdc: 1000, falseAlarm: 14 },
    ]);
    const sites = await results.sites(1);
    const witnesses = await Promise.all(sites.map(({ site }) => results.witness(1, site)));
    expect([sites.length, witnesses.filter(Boolean).length]).toEqual([145, 63]);
  });
});

test('a campaign file of version 1 means the same campaigns', async () => {
  const shared = { format: 'e2m1', checker: 'mod3', option: { tree: 'dadda' }, ops: 64, seed: 1 };
  expect(expand(await readCampaignFile('test/released/campaign-1.yaml'))).toMatchObject([
    { ...shared, name: 'upsets', fault: 'seu' },
    { ...shared, fault: 'mbu', mbuSize: 3, protect: ['parity:pack'], sites: 'control' },
  ]);
});
