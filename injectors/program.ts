import { InputError } from '../core/errors.js';
import { balancedPipeline } from '../core/netlist/latency.js';
import type { Netlist } from '../core/netlist/netlist.js';
import type { JointEngine, Site } from './engine.js';
import { PipelineEngine } from './parallel/engine.js';
import { lowerPipeline, type PipelineProgram } from './parallel/lower.js';

/** The operations in a batch for a balanced pipeline. Stored campaigns depend on it. */
export const BATCH_SIZE = 2048;

/** A circuit and its faults, ready to run. It can be posted to worker threads. */
export type Program = PipelineProgram;

export function lower(netlist: Netlist, siteLists: readonly (readonly Site[])[]): Program {
  if (!balancedPipeline(netlist)) throw new InputError(`"${netlist.name}" is not a balanced pipeline.`);
  return lowerPipeline(netlist, siteLists);
}

export function createEngine(program: Program): JointEngine {
  return new PipelineEngine(program);
}
