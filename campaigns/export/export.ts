import { mkdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { InputError } from '../../core/errors.js';
import type { Netlist } from '../../core/netlist/netlist.js';
import { writeBench } from '../../core/writers/bench.js';
import { checkerAlone } from '../../core/writers/checker-alone.js';
import { writeJson } from '../../core/writers/json.js';
import { writeTestBench } from '../../core/writers/test-bench.js';
import { writeVerilog } from '../../core/writers/verilog.js';
import { codeOf, messageOf, RunError } from '../errors.js';
import { buildGenerator, buildHardware } from '../hardware.js';
import type { CircuitOptions } from '../options/circuit.js';
import { isSqliteHeader, readHeader } from '../store/header.js';
import { type ExportFormat, type ExportOptions, TEST_BENCH_OPERATIONS } from './options.js';
import { testCycles } from './test-cycles.js';

interface Terminal {
  print(text: string): void;
  warn(text: string): void;
}

const EXTENSIONS = new Map<string | undefined, ExportFormat>([
  ['bench', 'bench'],
  ['v', 'verilog'],
  ['sv', 'verilog'],
  ['json', 'json'],
]);

export async function exportCircuit(
  circuit: CircuitOptions,
  options: ExportOptions,
  terminal: Terminal,
): Promise<void> {
  const output = options.output === '-' ? undefined : options.output;
  const { testBench, ops = TEST_BENCH_OPERATIONS } = options;
  const format = options.to ?? EXTENSIONS.get(/\.(\w+?)(\.gz)?$/.exec(output?.toLowerCase() ?? '')?.[1]);
  if (!format) throw new InputError('the format is not clear. Add --to bench, --to verilog or --to json.');
  if (testBench && format !== 'verilog') throw new InputError('a test bench is Verilog. Use --to verilog.');
  if (options.ops && !testBench)
    throw new InputError('--ops is the length of a test bench. Add --test-bench FILE.');
  await refuseClashes(
    [output, testBench].flatMap((file) => file ?? []),
    [...(circuit.netlist ?? []), ...(circuit.liberty ?? [])],
  );

  const netlist = await chosenNetlist(circuit, options, terminal);
  if (netlist.observed && format !== 'json') {
    terminal.warn(
      'only the hardware is written, not the rule for which results count as wrong. --to json keeps both.',
    );
  }
  const verilog = format === 'verilog' ? writeVerilog(netlist) : undefined;
  const text = verilog?.text ?? (format === 'bench' ? writeBench(netlist) : writeJson(netlist));
  if (verilog && testBench) await save(testBench, writeTestBench(netlist, verilog, testCycles(netlist, ops)));
  if (output === undefined) terminal.print(text);
  else await save(output, text);
}

async function chosenNetlist(
  circuit: CircuitOptions,
  { width, checkerOnly }: ExportOptions,
  terminal: Terminal,
): Promise<Netlist> {
  if (width !== undefined && checkerOnly)
    throw new InputError('--width and --checker-only exclude each other. Keep one.');
  if (width !== undefined) return buildGenerator(width, circuit);
  const { netlist, warnings } = await buildHardware(circuit);
  for (const warning of warnings) terminal.warn(warning);
  return checkerOnly ? checkerAlone(netlist) : netlist;
}

function realPath(file: string): Promise<string> {
  return realpath(file).catch(() => resolve(file));
}

async function refuseClashes(outputs: readonly string[], inputs: readonly string[]): Promise<void> {
  const used = new Set(await Promise.all(inputs.map(realPath)));
  for (const file of outputs) {
    const path = await realPath(file);
    if (used.has(path))
      throw new InputError('this command already reads or writes the file. Choose another name.', { file });
    const existing = await stat(path).catch(() => undefined);
    if (existing?.isFile() && isSqliteHeader(readHeader(path))) {
      throw new InputError('this is a database, and was left as it is. Choose another name.', { file });
    }
    used.add(path);
  }
}

const UNWRITABLE = ['EACCES', 'EPERM', 'EROFS', 'EISDIR', 'ENOTDIR', 'EEXIST', 'ENOENT', 'ENAMETOOLONG'];

/** Replaces a file only once its successor is whole. */
async function save(file: string, text: string): Promise<void> {
  const contents = /\.gz$/i.test(file) ? gzipSync(text) : text;
  const path = await realPath(file);
  const partial = `${path}.${process.pid}.partial`;
  try {
    const existing = await stat(file).catch(() => undefined);
    if (existing && !existing.isFile()) return await writeFile(file, contents);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(partial, contents);
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    const code = codeOf(error) ?? '';
    if (UNWRITABLE.includes(code))
      throw new InputError(
        `the file cannot be written (${code}). Name a file in a folder that you may write to.`,
        { file },
      );
    throw new RunError(`cannot write ${file}: ${messageOf(error)}`);
  }
}
