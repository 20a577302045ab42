import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { allOutputs, Gate, type Netlist, type Port } from '../core/netlist/netlist.js';
import type { PortValues } from '../core/simulation/planes.js';
import { simulate } from '../core/simulation/simulate.js';
import { writeVerilog } from '../core/writers/verilog.js';

const COMPILER_FLAGS = '-O2 -march=native';
const VERILATOR_FLAGS = [
  ...[
    '--cc',
    '--exe',
    '--build',
    '-j',
    '0',
    '-O3',
    '--x-assign',
    'fast',
    '--x-initial',
    'fast',
    '--noassert',
  ],
  ...['-Wno-fatal', '-Wno-lint', '-Wno-style', '--prefix', 'Unit', '-o', 'unit'],
  ...['-MAKEFLAGS', `OPT_FAST="${COMPILER_FLAGS}"`],
];

export function verilatorVersion(): string | undefined {
  const { status, stdout } = spawnSync('verilator', ['--version'], { encoding: 'utf8' });
  return status === 0 ? stdout.split(' ').slice(0, 2).join(' ') : undefined;
}

/**
 * Verilator's fault-free evaluations in a second of CPU time. Flip-flops become wires, which is its best
 * case: one call of `eval` an operation, where a clock needs two. No port may be wider than 64 bits.
 */
export function verilatorRate(pipeline: Netlist, operations: readonly PortValues[], seconds: number): number {
  const netlist = { ...pipeline, kinds: pipeline.kinds.map((kind) => (kind === Gate.Dff ? Gate.Buf : kind)) };
  const folder = mkdtempSync(join(tmpdir(), 'residua-bench-'));
  try {
    const { text, top } = writeVerilog(netlist);
    writeFileSync(join(folder, 'unit.v'), text);
    writeFileSync(join(folder, 'main.cpp'), harness(netlist, operations, seconds));
    const args = [...VERILATOR_FLAGS, '--top-module', top, 'unit.v', 'main.cpp'];
    execFileSync('verilator', args, { cwd: folder, stdio: 'pipe', maxBuffer: 2 ** 28 });
    return Number(execFileSync(join(folder, 'obj_dir', 'unit'), { encoding: 'utf8' }));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** It fails unless every output is what our own simulator gives, so the rate is that of the right circuit. */
function harness(netlist: Netlist, operations: readonly PortValues[], seconds: number): string {
  const outputs = allOutputs(netlist);
  const table = (ports: readonly Port[], rows: readonly PortValues[]): string =>
    rows.map((row) => `{${ports.map(({ name }) => `${row[name] ?? 0}ull`).join(', ')}}`).join(',\n');
  return `#include <cstdio>
#include <ctime>
#include "Unit.h"

const uint64_t inputs[][${netlist.inputs.length}] = {${table(netlist.inputs, operations)}};
const uint64_t outputs[][${outputs.length}] = {${table(outputs, simulate(netlist, operations))}};

int main() {
  Unit unit;
  double best = 0;
  for (clock_t end = clock() + ${seconds} * CLOCKS_PER_SEC; clock() < end;) {
    clock_t start = clock();
    for (int n = 0; n < ${operations.length}; n++) {
      ${netlist.inputs.map(({ name }, port) => `unit.${name} = inputs[n][${port}];`).join(' ')}
      unit.eval();
      if (${outputs.map(({ name }, port) => `unit.${name} != outputs[n][${port}]`).join(' || ')}) return 1;
    }
    double rate = ${operations.length}.0 * CLOCKS_PER_SEC / (clock() - start);
    if (rate > best) best = rate;
  }
  printf("%f", best);
}
`;
}
