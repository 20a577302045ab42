import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCampaigns } from '../../campaigns/index.js';
import {
  allRows,
  MAIN,
  residua,
  scratchFolder,
  start,
  startResidua,
  TINY,
  TINY_FLAGS,
} from '../support/cli.js';

describe('the command line', () => {
  it('runs a campaign to JSON, and its recorded command finds it again and prints its tables', async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'c.yaml'), 'format: binary64\nfault: stuck-at\nops: 100\nname: "=it\'s <b>"\n');
    const { code, stdout } = await residua(['run', 'c.yaml', ...TINY_FLAGS, '--json'], { cwd });
    const { database, campaigns } = JSON.parse(stdout);
    const [campaign] = campaigns;
    expect([code, campaigns.length]).toEqual([0, 1]);
    expect(campaign).toMatchObject({
      id: 1,
      design: 'fma',
      format: 'e2m1',
      checker: 'mod3',
      fault: 'stuck-at',
      operations: 100,
      latent: 0,
    });
    expect(campaign.masked + campaign.detected + campaign.sdc + campaign.false_alarm).toBe(
      100 * campaign.sites,
    );
    expect(campaign.coverage).toBe(campaign.detected / (campaign.detected + campaign.sdc));
    expect(campaign.coverage_interval[0]).toBeLessThan(campaign.coverage);
    expect(campaign.detected_faults).toBeLessThan(campaign.collapsed_faults);

    const [{ command }] = (await allRows(database)).campaigns;
    const again = await start(
      'sh',
      ['-c', `residua() { "$0" "$MAIN" "$@"; }; ${command} --skip-report`, process.execPath],
      { cwd, env: { ...process.env, MAIN } },
    ).ended;
    expect(again.stderr).toBe('Reusing finished campaign 1.\n');
    expect(again.stdout).toMatch(/^multiplier .* 66\.67%$/m);
    expect(again.stdout).toMatch(/Database: residua-out.results.db\n$/);
    expect((await residua(['query', '--csv', 'SELECT name FROM campaign_results'], { cwd })).stdout).toBe(
      "name\n'=it's <b>\n",
    );
  });

  it('evaluates TestFloat lines', async () => {
    const input = '3C00 4000 4200 0000 00\n3c01 3c01 0000\n7C00 0000 3C00\n';
    expect(await residua(['eval', '--format', 'binary16', '--rounding', 'max'], { input })).toMatchObject({
      code: 0,
      stdout: '3C00 4000 4200 4500 00\n3C01 3C01 0000 3C03 01\n7C00 0000 3C00 7E00 10\n',
      stderr: '',
    });
  });

  it('lists designs', async () => {
    const [first] = JSON.parse((await residua(['designs', '--json'])).stdout);
    expect(first).toMatchObject({
      id: 'fma',
      ieee_fma: true,
      summary: expect.any(String),
      source: expect.any(String),
    });
    expect(first.options.map(({ name }) => name)).toContain('tree');
  });

  it.each([
    [['run', '--opps', '1'], /unknown option '--opps'\n.*--ops/],
    [['eval', '--checker', 'mod3,mod7'], /takes one circuit/],
  ])('exits with 2 and one message for %j', async (args, message) => {
    const { code, stdout, stderr } = await residua(args);
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it('ends quietly when its reader does', async () => {
    const { child, ended } = startResidua(['eval', '--format', 'e2m1'], { input: '1 2 3\n'.repeat(100_000) });
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await ended).toMatchObject({ code: 0, stderr: '' });
  });
});

describe('a run that is disturbed', () => {
  const OPS = 40_000;
  const argsFor = (db) => ['run', ...TINY_FLAGS, '--ops', `${OPS}`, '--threads', '1', '--db', db];
  let undisturbed: Promise<{ rows: unknown; size: number }>;

  function reference() {
    const db = join(scratchFolder(), 'reference.db');
    undisturbed ??= runCampaigns({ ...TINY, ops: OPS, db }).then(async () => ({
      rows: await allRows(db),
      size: statSync(db).size,
    }));
    return undisturbed;
  }

  async function expectToResume(db, { stderr }, message) {
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    await runCampaigns({ ...TINY, ops: OPS, db, threads: 1 });
    expect(await allRows(db)).toEqual((await reference()).rows);
  }

  it('saves on Ctrl-C, and exits with 130', async () => {
    const db = join(scratchFolder(), 'results.db');
    const { child, ended, shows } = startResidua([
      'run',
      ...TINY_FLAGS,
      '--ops',
      '1e10',
      '--threads',
      '1',
      '--db',
      db,
    ]);
    await shows(/ETA/);
    child.kill('SIGINT');
    expect(await ended).toMatchObject({
      code: 130,
      stdout: '',
      stderr: expect.stringMatching(/interrupted.*resume/),
    });
    const { campaigns, sites } = await allRows(db);
    expect(campaigns[0].operations).toBeGreaterThan(0);
    expect(new Set(sites.map(({ injections }) => injections))).toEqual(new Set([campaigns[0].operations]));
  });

  it('saves when a worker dies', async () => {
    const folder = scratchFolder();
    const [db, preload] = [join(folder, 'results.db'), join(folder, 'die.cjs')];
    // A worker answers each batch with one message.
    writeFileSync(
      preload,
      `const { isMainThread, MessagePort } = require('node:worker_threads');
       const { postMessage } = MessagePort.prototype;
       let answers = 0;
       if (!isMainThread) MessagePort.prototype.postMessage = function (message, ...rest) {
         if (message?.taskId !== undefined && ++answers === 4) process.exit(9);
         return postMessage.call(this, message, ...rest);
       };`,
    );
    const result = await start(process.execPath, ['--require', preload, MAIN, ...argsFor(db)]).ended;
    expect(result.code).toBe(1);
    expect((await allRows(db)).campaigns[0].batches).toBe(3);
    await expectToResume(db, result, /a worker thread died .*resume/);
  });

  it('keeps its database whole when a write fails', async () => {
    const db = join(scratchFolder(), 'results.db');
    const blocks = ((await reference()).size - 4096) / 512;
    const result = await start('sh', [
      '-c',
      `ulimit -f ${blocks}; exec "$@"`,
      'sh',
      process.execPath,
      MAIN,
      ...argsFor(db),
    ]).ended;
    expect(result.code).toBe(1);
    await expectToResume(db, result, /cannot write the database .*resume/);
  });

  it('shares its database, and even its campaign, with another process', async () => {
    const db = join(scratchFolder(), 'results.db');
    const results = await Promise.all([residua(argsFor(db)), residua(argsFor(db))]);
    expect(results.map(({ code }) => code)).toEqual([0, 0]);
    expect(results[0].stdout).toBe(results[1].stdout);
    expect(await allRows(db)).toEqual((await reference()).rows);
  });
});
