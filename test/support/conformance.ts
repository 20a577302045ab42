import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { ROUNDING_MODES } from '../../core/float/format.js';

export function dataPath(...parts) {
  const folder = process.env.RESIDUA_DATA;
  if (!folder || !existsSync(folder)) throw new Error('Set RESIDUA_DATA to the folder of conformance data.');
  return resolve(folder, ...parts);
}

/** Runs an outside tool and returns what it printed. A missing tool throws, so its test fails. */
export function runTool(tool, args, options = {}) {
  return execFileSync(tool, args, { encoding: 'utf8', maxBuffer: 2 ** 30, stdio: 'pipe', ...options });
}

/** Every TestFloat file; `cases()` gives each line's inputs and expected outputs by port. */
export function testFloatFiles() {
  return readdirSync(dataPath('testfloat')).map((file) => {
    const [format, rounding] = file.split(/[-.]/);
    const rm = BigInt(ROUNDING_MODES.indexOf(rounding));
    const path = join(dataPath('testfloat'), file);
    const cases = () =>
      gunzipSync(readFileSync(path))
        .toString()
        .trim()
        .split('\n')
        .map((line) => {
          const [a, b, c, y, flags] = line.split(' ').map((field) => BigInt(`0x${field}`));
          return { inputs: { a, b, c, rm }, expected: { y, flags } };
        });
    return {
      file,
      path,
      format,
      rounding,
      tininess: file.includes('tininess-before') ? 'before' : 'after',
      cases,
    };
  });
}
