import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { builtFile } from '../../campaigns/package.js';
import { CHILD_TABLES } from '../../campaigns/store/schema.js';
import { Connection } from '../../campaigns/store/sqlite.js';

export const MAIN = builtFile('campaigns/cli/main.js');

/** The smallest FMA with a checker, as options and as flags. */
export const TINY = { format: 'e2m1', checker: 'mod3' };
export const TINY_FLAGS = ['--format', 'e2m1', '--checker', 'mod3', '--skip-report'];

/** A folder that lasts for the current test. */
export function scratchFolder(prefix = 'residua-') {
  const folder = mkdtempSync(join(tmpdir(), prefix));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts a program. `ended` gives its exit code or signal and all that it printed. */
export function start(program, args, { input = '', ...options } = {}) {
  const child = spawn(program, args, options);
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      printed[name] += text;
    });
  }
  child.stdin.on('error', () => undefined).end(input);
  const ended = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve({ code, signal, ...printed }));
  });
  /** Resolves once standard error shows the pattern, or the program has ended. */
  const shows = (pattern) =>
    Promise.race([
      ended,
      new Promise((resolve) => child.stderr.on('data', () => pattern.test(printed.stderr) && resolve())),
    ]);
  return { child, ended, shows };
}

export function startResidua(args, options = {}) {
  return start(process.execPath, [MAIN, ...args], options);
}

export function residua(args, options = {}) {
  return startResidua(args, options).ended;
}

/** Runs any SQL on a database, as another program would. */
export async function sql(file, statement) {
  const connection = await Connection.open(file, 'create');
  return connection.all(statement).finally(() => connection.close());
}

/** Every row of a results database, but for the time that campaigns took. */
export async function allRows(file) {
  const campaigns = (await sql(file, 'SELECT * FROM campaigns')).map(({ seconds: _, ...row }) => row);
  const rows = { campaigns };
  for (const table of CHILD_TABLES) rows[table] = await sql(file, `SELECT * FROM ${table}`);
  return rows;
}
