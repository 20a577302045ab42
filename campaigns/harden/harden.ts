import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  chooseProtections,
  coverages,
  type Goal,
  type Hardened,
  type Ranked,
  rankProtections,
  type Trial,
} from '../../analysis/hardening.js';
import { InputError } from '../../core/errors.js';
import { type BuiltCircuit, buildCircuit } from '../circuit.js';
import type { Settings } from '../options/campaign.js';
import type { Request } from '../options/request.js';
import type { Campaign } from '../store/records.js';
import { readResults } from '../store/results.js';
import type { Control } from '../stream/events.js';
import { percent } from '../text/table.js';
import { findBaseline } from './baseline.js';
import { type Confirmation, confirm } from './confirm.js';
import { DEFAULT_TARGET, type HardenOptions } from './options.js';
import { addedArea, type Escaping, Trials, withProtections } from './trials.js';

export interface Hardening extends Hardened {
  readonly baseline: readonly Campaign[];
  readonly datapathArea: number;
  readonly target: number | undefined;
  readonly ranking: readonly Ranked[];
  readonly confirmations: readonly Confirmation[];
}

/** A protection is worth a trial if it could reach some site that escaped. */
function candidatesFor(
  circuit: BuiltCircuit,
  escaping: readonly Escaping[],
  factors: string | undefined,
): string[] {
  const reaches = (path: string, faults: readonly string[]): boolean =>
    escaping.some(
      ({ campaign, sites }) =>
        faults.includes(campaign.fault) &&
        sites.some(({ site, block }) => block === path || site.startsWith(`${path}/`)),
    );
  return circuit
    .availableProtections()
    .flatMap((id) => {
      const path = id.slice(id.indexOf(':') + 1);
      if (id.startsWith('duplicate:')) return reaches(path, ['seu', 'set', 'mbu', 'stuck-at']) ? [id] : [];
      if (!id.startsWith('parity:')) return [id];
      const hardened = factors && reaches(path, ['seu', 'mbu']) ? [`hardened:${path}:${factors}`] : [];
      return reaches(path, ['seu', 'mbu', 'stuck-at']) ? [id, ...hardened] : [];
    })
    .filter((id) => !circuit.protections.includes(id));
}

function goalOf({ areaBudget }: HardenOptions, target: number | undefined, { cost }: Campaign): Goal {
  const area = (areaBudget ?? Number.POSITIVE_INFINITY) * cost.datapath_area;
  if (addedArea(cost) > area) {
    throw new InputError(
      `the checker already takes ${percent(addedArea(cost) / cost.datapath_area)} of the datapath's area, over the budget of ${percent(areaBudget)}. The budget is for the whole checker: raise it, or start from a smaller one.`,
    );
  }
  return { coverage: target ?? 1, area };
}

async function search(
  escaping: readonly Escaping[],
  candidates: readonly string[],
  goal: Goal,
  settings: Settings,
  { emit }: Control,
): Promise<Hardened & { ranking: Ranked[] }> {
  const scratch = await mkdtemp(join(tmpdir(), 'residua-harden-'));
  try {
    const trials = new Trials(escaping, { ...settings, db: join(scratch, 'trials.db') });
    const singles: Trial[] = [];
    for (const id of candidates) {
      emit({ type: 'notice', message: `Trying ${id} (${singles.length + 1} of ${candidates.length})` });
      singles.push(await trials.measure([id]));
    }
    const hardened = await chooseProtections(trials.baseline, singles, goal, (protections) => {
      emit({ type: 'notice', message: `Trying a set of ${protections.length}` });
      return trials.measure(protections);
    });
    return { ...hardened, ranking: rankProtections(trials.baseline, singles) };
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

export async function harden(request: Request, options: HardenOptions, control: Control): Promise<Hardening> {
  const settings = { db: options.db, threads: options.threads };
  const baseline = await findBaseline(request, options.campaign, settings, control);
  const circuit = await buildCircuit(withProtections(baseline[0], []));
  if (circuit.hash !== baseline[0].netlistHash) {
    throw new InputError(
      `the circuit has changed since campaign ${baseline[0].id}. Run that campaign again first.`,
    );
  }
  const target = options.targetCoverage ?? (options.areaBudget === undefined ? DEFAULT_TARGET : undefined);
  const goal = goalOf(options, target, baseline[0]);
  const escaping = await readResults(settings.db, (results) =>
    Promise.all(
      baseline.map(async (campaign) => ({
        campaign,
        sites: (await results.sites(campaign.id)).filter(({ sdc }) => sdc > 0),
      })),
    ),
  );
  const candidates = baseline.some(({ sdc }) => sdc > 0)
    ? candidatesFor(circuit, escaping, options.hardenedFlipFlops)
    : [];
  const found = await search(escaping, candidates, goal, settings, control);
  const confirmations = await confirm(
    circuit.netlist,
    baseline,
    found.chosen.protections,
    coverages(found.chosen),
    settings,
    control,
  );
  return { ...found, baseline, datapathArea: baseline[0].cost.datapath_area, target, confirmations };
}
