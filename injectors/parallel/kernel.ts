import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { InputError } from '../../core/errors.js';
import { SEVERITIES } from '../engine.js';
import * as code from './codes.js';
import type { PipelineProgram } from './lower.js';
import { nodeCount } from './nodes.js';

/** The exports of kernel/index.ts. */
interface KernelExports {
  settle(): void;
  findVerdicts(): void;
  tally(firstSite: number, endSite: number, firstOperation: number): void;
  readonly evaluations: WebAssembly.Global;
}

type Region = keyof ReturnType<typeof regionWords>;

export interface Kernel {
  readonly exports: KernelExports;
  /** The kernel's working memory, under the names in kernel/layout.ts. */
  readonly views: Readonly<Record<Region, Int32Array>>;
}

const PAGE_BYTES = 2 ** 16;
const LINE_BYTES = 64;
const MOST_BYTES = 2 ** 31;

let compiled: WebAssembly.Module | undefined;

function kernelModule(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('#kernel')));
  return compiled;
}

function sizesOf({ tables, lanes, alarm }: PipelineProgram) {
  return {
    planeBytes: lanes / 8,
    nodeCount: nodeCount(tables.nodes),
    sourceCount: tables.sources.length / code.SOURCE_FIELDS,
    siteCount: tables.sites.length / code.SITE_FIELDS,
    alarmNode: alarm,
  };
}

function regionWords(program: PipelineProgram) {
  const { nodeCount, sourceCount, siteCount } = sizesOf(program);
  const plane = program.lanes / 32;
  return {
    good: nodeCount * plane,
    faulty: nodeCount * plane,
    verdicts: sourceCount * code.VERDICT_PLANES * plane,
    demands: Math.ceil(sourceCount / 4),
    pending: 2 * Math.ceil(nodeCount / 64),
    changedNodes: nodeCount,
    skip: Math.ceil(siteCount / 4),
    liveLanes: plane,
    siteCounts: siteCount * code.COUNT_FIELDS,
    laneCounts: 3 * program.lanes,
    laneBytes: (3 * program.lanes) / 4,
    severityCounts: 2 * SEVERITIES.length,
    escapes: siteCount * plane,
  };
}

/** A kernel with memory of its own, and the program loaded. */
export function startKernel(program: PipelineProgram): Kernel {
  const tables: [string, Int32Array][] = Object.entries(program.tables);
  const regions = Object.entries(regionWords(program));
  const addresses: Record<string, number> = {};
  let end = PAGE_BYTES;
  for (const [name, words] of [...regions, ...tables.map(([name, table]) => [name, table.length] as const)]) {
    addresses[name] = end;
    end += Math.ceil((words * 4) / LINE_BYTES) * LINE_BYTES;
  }
  if (end > MOST_BYTES) {
    throw new InputError(
      'the circuit needs more than 2 GiB a thread. Simulate fewer sites at a time with --sites.',
    );
  }
  const memory = new WebAssembly.Memory({ initial: Math.ceil(end / PAGE_BYTES) });
  for (const [name, table] of tables) new Int32Array(memory.buffer, addresses[name]).set(table);
  const imports = { env: { memory }, layout: { ...addresses, ...sizesOf(program) } };
  const views = regions.map(([name, words]) => [name, new Int32Array(memory.buffer, addresses[name], words)]);
  return {
    exports: new WebAssembly.Instance(kernelModule(), imports).exports as unknown as KernelExports,
    views: Object.fromEntries(views),
  };
}
