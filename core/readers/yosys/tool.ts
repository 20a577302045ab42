import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const SCRIPT = 'script.ys';
export const RESULT = 'result.json';
const ARGUMENTS = ['-q', '-s', SCRIPT];

export interface Outcome {
  /** The file that the script wrote; absent if Yosys failed. */
  readonly result?: Uint8Array;
  readonly log: string;
}

export interface Yosys {
  readonly version: string;
  /** Runs the script among `files`, in a folder that holds nothing else. */
  run(files: ReadonlyMap<string, string>): Promise<Outcome>;
}

const execute = promisify(execFile);

/** `yosys` on PATH, or else the WebAssembly build that is installed with Residua. */
export async function findYosys(): Promise<Yosys> {
  try {
    const { stdout } = await execute('yosys', ['-V']);
    return { version: stdout.trim(), run: runInstalled };
  } catch {
    const { version } = await import('@yowasp/yosys');
    return { version: `@yowasp/yosys ${version}`, run: runBundled };
  }
}

async function runInstalled(files: ReadonlyMap<string, string>): Promise<Outcome> {
  const folder = await mkdtemp(join(tmpdir(), 'residua-yosys-'));
  try {
    for (const [name, text] of files) await writeFile(join(folder, name), text);
    const { failed, log } = await new Promise<{ failed: boolean; log: string }>((resolve) => {
      execFile('yosys', ARGUMENTS, { cwd: folder, maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
        resolve({
          failed: error !== null,
          log: stdout + stderr + (error?.signal ? `\nERROR: stopped by ${error.signal}` : ''),
        }),
      );
    });
    return { result: failed ? undefined : await readFile(join(folder, RESULT)), log };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function runBundled(files: ReadonlyMap<string, string>): Promise<Outcome> {
  const { runYosys, Exit } = await import('@yowasp/yosys');
  const chunks: Buffer[] = [];
  const collect = (bytes: Uint8Array | null): void => {
    if (bytes) chunks.push(Buffer.from(bytes));
  };
  const log = (): string => Buffer.concat(chunks).toString();
  try {
    const tree = await runYosys(ARGUMENTS, Object.fromEntries(files), {
      stdout: collect,
      stderr: collect,
      decodeASCII: false,
    });
    return { result: tree?.[RESULT] as Uint8Array | undefined, log: log() };
  } catch (error) {
    if (error instanceof Exit) return { log: log() };
    // Where the native program would crash, this one traps or overflows the stack.
    if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) {
      return {
        log: `${log()}\nERROR: the bundled Yosys stopped (${error.message}); one on PATH may get further`,
      };
    }
    throw error;
  }
}
