import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../core/errors.js';
import { balancedPipeline } from '../../core/netlist/latency.js';
import type { Netlist } from '../../core/netlist/netlist.js';
import type { PortValues } from '../../core/simulation/planes.js';
import { STANDARD_INPUT } from '../../core/text/read.js';
import type { Site } from '../../injectors/engine.js';
import { BATCH_SIZE } from '../../injectors/program.js';
import { sitesByName } from '../../injectors/sites.js';
import { type BuiltCircuit, buildCircuit, resolveDesign } from '../circuit.js';
import { SEQUENTIAL_OPTIONS } from '../netlist/options.js';
import type { Shard } from '../options/campaign.js';
import { CIRCUIT_OPTIONS, type CircuitOptions } from '../options/circuit.js';
import { optionsKey, type Wanted } from '../options/expand.js';
import { flagName } from '../options/option.js';
import type { CampaignHeader } from '../store/records.js';
import type { Layout } from '../store/tables.js';
import { readInjections } from '../vectors/injections.js';
import { type CircuitSummary, headerOf, summarizeCircuit } from './header.js';
import { chooseSites, layoutOf } from './sites.js';
import { OperationOpener, type Operations } from './stimulus.js';

export interface Planned {
  readonly header: CampaignHeader;
  readonly layout: Layout;
  readonly sites: readonly Site[];
}

/** Campaigns that differ only in their fault model, and so share each batch's simulation. */
export interface Pass {
  readonly netlist: Netlist;
  readonly operations: Operations;
  readonly campaigns: readonly Planned[];
  /** For a list of injections, the site that each operation meets. */
  readonly listedSites?: readonly number[];
  /** The part of the whole run that is done before this pass, and after it. */
  readonly span: readonly [from: number, to: number];
}

interface Context {
  readonly circuit: BuiltCircuit;
  readonly summary: CircuitSummary;
  readonly shard: Shard;
  readonly source: OperationOpener;
  warn(message: string): void;
}

/** Doubles count exactly up to here. */
const MOST_INJECTIONS = Number.MAX_SAFE_INTEGER;

function plan(wanted: Wanted, sites: readonly Site[], operations: Operations, context: Context): Planned {
  const layout = layoutOf(context.circuit, sites);
  return { header: headerOf({ ...context, wanted, operations, layout }), layout, sites };
}

function checkOperations(wanted: Wanted, operations: Operations, siteCount: number, context: Context): void {
  if (siteCount * operations.count > MOST_INJECTIONS) {
    throw new InputError(
      `${siteCount} sites × ${operations.count} operations is past the limit of 2^53 injections a campaign. Lower --ops, and sweep --seed.`,
    );
  }
  if (operations.exact && (wanted.ops ?? wanted.margin) !== undefined) {
    context.warn(
      `"${operations.name}" runs all ${operations.count} operations, whatever --ops and --margin say.`,
    );
  } else if (wanted.ops !== undefined && wanted.ops !== operations.count) {
    const cause = operations.count < wanted.ops ? 'the file holds no more' : 'every run is whole';
    context.warn(`running ${operations.count} operations, not ${wanted.ops}, since ${cause}.`);
  }
  if (!operations.timing && Object.keys(SEQUENTIAL_OPTIONS).some((key) => key in wanted)) {
    context.warn(
      'this circuit keeps no state, so --window, --at, --run-cycles and --warm-up change nothing.',
    );
  }
}

async function* everySite(group: readonly Wanted[], context: Context): AsyncGenerator<Omit<Pass, 'span'>> {
  const { netlist } = context.circuit;
  const lists = chooseSites(netlist, group);
  const operations = await context.source.open(group[0], netlist);
  checkOperations(group[0], operations, Math.max(...lists.map((sites) => sites.length)), context);
  const campaigns = group.flatMap((wanted, index) => {
    if (lists[index].length > 0) return [plan(wanted, lists[index], operations, context)];
    context.warn(`no ${wanted.fault} campaign is run, since it would have no site.`);
    return [];
  });
  yield { netlist, operations, campaigns };
}

/** A list of injections makes one campaign for each fault model that its sites belong to. */
async function* listed(
  file: string,
  group: readonly Wanted[],
  context: Context,
): AsyncGenerator<Omit<Pass, 'span'>> {
  const { netlist } = context.circuit;
  if (!balancedPipeline(netlist)) {
    throw new InputError(
      '--injections needs a circuit without state. Choose injections with --sites and --at.',
    );
  }
  const clash = (['sites', 'ops', 'margin', 'dropDetected'] as const).find((key) =>
    group.some((wanted) => key in wanted),
  );
  if (clash)
    throw new InputError(
      `--injections names every injection, so --${flagName(clash)} does not apply. Leave it out.`,
    );
  const models = group.filter(
    (wanted, index) => group.findIndex(({ fault }) => fault === wanted.fault) === index,
  );
  const known = models.flatMap(({ fault }) =>
    [...sitesByName(netlist, fault).values()].map((site) => ({ fault, site })),
  );
  const { hash, injections } = await readInjections(
    file,
    netlist.inputs,
    known.map(({ site }) => site.name),
    { ...group[0], warn: context.warn },
  );
  for (const { mbuSize: _, ...wanted } of models) {
    const own = injections.filter(({ site }) => known[site].fault === wanted.fault);
    if (own.length === 0) continue;
    const named = [...new Set(own.map(({ site }) => site))].sort((a, b) => a - b);
    const numbers = new Map(named.map((site, number) => [site, number]));
    const operations: Operations = {
      name: basename(file),
      hash,
      count: own.length,
      batchSize: BATCH_SIZE,
      exact: true,
      batch: (number: number): PortValues[] =>
        own.slice(number * BATCH_SIZE, (number + 1) * BATCH_SIZE).map(({ operation }) => operation),
    };
    const campaigns = [
      plan(
        wanted,
        named.map((site) => known[site].site),
        operations,
        context,
      ),
    ];
    yield { netlist, operations, campaigns, listedSites: own.map(({ site }) => numbers.get(site) ?? 0) };
  }
}

/** Splits a list wherever the key changes. */
function runsOf<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const keys = items.map(keyOf);
  const starts = [...keys.keys()].filter((index) => keys[index] !== keys[index - 1]);
  return starts.map((start, index) => items.slice(start, starts[index + 1]));
}

function circuitOptionsOf(wanted: Wanted): CircuitOptions {
  // A vector file shapes a user's circuit too, since it may drive the reset.
  const keys = [...Object.keys(CIRCUIT_OPTIONS), ...(wanted.netlist ? ['vectors', 'numbers'] : [])];
  return Object.fromEntries(Object.entries(wanted).filter(([key]) => keys.includes(key))) as CircuitOptions;
}

/** The mistakes that can be found without building a circuit are found before the first campaign starts. */
function checkAhead(campaigns: readonly Wanted[]): void {
  for (const wanted of campaigns) if (!wanted.netlist) resolveDesign(wanted);
  const files = new Set(
    campaigns.flatMap(({ vectors, injections, netlist }) => vectors ?? injections ?? netlist ?? []),
  );
  const absent = [...files].find((file) => file !== STANDARD_INPUT && !existsSync(file));
  if (absent) throw new InputError('there is no such file. Check the path.', { file: absent });
}

/** What campaigns must share to run in one pass. */
function passOptionsOf({ fault: _fault, mbuSize: _size, dropDetected: _drop, ...shared }: Wanted): object {
  return shared;
}

/** Builds each circuit when its turn comes, so that a long sweep holds one at a time. */
export async function* planPasses(
  campaigns: readonly Wanted[],
  shard: Shard,
  onWarning: (message: string) => void,
): AsyncGenerator<Pass> {
  const warned = new Set<string>();
  const warn = (message: string): void => {
    if (!warned.has(message)) onWarning(message);
    warned.add(message);
  };
  checkAhead(campaigns);
  const ownObjects: unknown[] = [];
  const source = new OperationOpener(warn);
  let done = 0;
  try {
    for (const ofCircuit of runsOf(campaigns, (wanted) => optionsKey(circuitOptionsOf(wanted), ownObjects))) {
      const circuit = await buildCircuit(circuitOptionsOf(ofCircuit[0]));
      circuit.warnings.forEach(warn);
      const context = { circuit, summary: summarizeCircuit(circuit), shard, source, warn };
      for (const group of runsOf(ofCircuit, (wanted) => optionsKey(passOptionsOf(wanted), ownObjects))) {
        const { injections } = group[0];
        const passes =
          injections === undefined ? everySite(group, context) : listed(injections, group, context);
        const span = [done / campaigns.length, (done + group.length) / campaigns.length] as const;
        for await (const pass of passes) yield { ...pass, span };
        done += group.length;
      }
    }
  } finally {
    source.close();
  }
}
