import { blockFlow } from '../../analysis/block-flow.js';
import { measureCost } from '../../analysis/cost.js';
import type { BuiltCircuit } from '../circuit.js';
import { hashOf } from '../hash.js';
import { argumentsFor } from '../options/arguments.js';
import { CAMPAIGN_OPTIONS, type CampaignOptions, type Shard } from '../options/campaign.js';
import type { Wanted } from '../options/expand.js';
import { VERSION } from '../package.js';
import type { CampaignHeader, StoredCost, StoredOptions } from '../store/records.js';
import type { Layout } from '../store/tables.js';
import { snakeCased } from '../text/json.js';
import { shellCommand } from '../text/shell.js';
import type { Operations } from './stimulus.js';

/** Files count by what they hold, so that a campaign resumes, and its shards merge, wherever they lie. */
const PATHS = ['netlist', 'liberty', 'include', 'vectors', 'injections'];

/** What all the campaigns of a circuit record of it. */
export type CircuitSummary = Pick<
  CampaignHeader,
  'design' | 'format' | 'checker' | 'netlistHash' | 'hasAlarm' | 'cost' | 'flow'
>;

export function summarizeCircuit({ netlist, hardened, design, options, hash }: BuiltCircuit): CircuitSummary {
  return {
    design: design?.id ?? netlist.name,
    format: options.format ?? null,
    checker: options.checker,
    netlistHash: hash,
    hasAlarm: netlist.alarm !== undefined,
    cost: snakeCased(measureCost(netlist, hardened)) as StoredCost,
    flow: blockFlow(netlist),
  };
}

/** Whether a campaign needs objects that only its script has. */
export function isScripted({ design, workload, sites }: CampaignOptions): boolean {
  return [design, workload, sites].some((value) => value !== undefined && typeof value !== 'string');
}

function storedOptions(wanted: Wanted, circuit: BuiltCircuit, operations: Operations): StoredOptions {
  const all: Record<string, unknown> = {
    ...wanted,
    ...circuit.options,
    design: circuit.design?.id,
    workload: (wanted.vectors ?? wanted.injections) === undefined ? operations.name : undefined,
    sites: typeof wanted.sites === 'function' ? '(a filter)' : wanted.sites,
    ops: operations.exact ? undefined : operations.count,
    margin: operations.exact ? undefined : wanted.margin,
  };
  // In the table's order, so that equal options give equal text.
  const keys = Object.keys(CAMPAIGN_OPTIONS).filter((key) => all[key] !== undefined);
  return Object.fromEntries(keys.map((key) => [key, all[key]])) as StoredOptions;
}

export interface HeaderParts {
  readonly wanted: Wanted;
  readonly circuit: BuiltCircuit;
  readonly summary: CircuitSummary;
  readonly operations: Operations;
  readonly layout: Layout;
  readonly shard: Shard;
}

export function headerOf({
  wanted,
  circuit,
  summary,
  operations,
  layout,
  shard,
}: HeaderParts): CampaignHeader {
  const options = storedOptions(wanted, circuit, operations);
  const decisive = Object.entries(options).filter(([key]) => !PATHS.includes(key));
  return {
    key: hashOf(
      VERSION,
      decisive,
      circuit.hash,
      operations.hash,
      operations.batchSize,
      operations.timing,
      layout,
    ),
    name: wanted.name ?? null,
    ...summary,
    fault: wanted.fault,
    workload: operations.name,
    seed: wanted.seed,
    options,
    command: isScripted(wanted)
      ? null
      : shellCommand(['residua', 'run', ...argumentsFor(CAMPAIGN_OPTIONS, options)]),
    version: VERSION,
    stimulusHash: operations.hash,
    engine: operations.timing ? 'sequential' : 'pipeline',
    exact: operations.exact,
    narrowed: [wanted.sites, wanted.injections, wanted.dropDetected].some((option) => option !== undefined),
    batchSize: operations.batchSize,
    plannedOperations: operations.count,
    shard: shard.index,
    shards: shard.count,
  };
}
