import { type Estimate, estimateCoverage } from '../../analysis/coverage.js';
import { addMoments, type Moments, NO_MOMENTS } from '../../analysis/coverage-moments.js';
import type { CampaignHeader, Outcomes } from './records.js';

export const SITE_COUNTS = ['injections', 'detected', 'sdc', 'falseAlarm', 'latent'] as const;
export const SITE_FIRSTS = ['firstWrong', 'firstEscape'] as const;
export const NEVER = -1;

/** By site: counts, which doubles hold exactly up to 2^53, and operation numbers or `NEVER`. */
export type SiteTotals = Record<(typeof SITE_COUNTS)[number] | (typeof SITE_FIRSTS)[number], Float64Array>;

export interface Bin {
  readonly histogram: string;
  readonly bin: number | string;
  readonly samples: number;
  readonly weight: number;
}

/** The results of any set of a campaign's batches. They add in any order, with the same sum. */
export interface Totals {
  batches: number;
  operations: number;
  faultFreeAlarms: number;
  seconds: number;
  readonly sites: SiteTotals;
  /** The serialized inputs of the operations that sites name. */
  readonly inputs: Map<number, string>;
  moments: Moments;
  readonly bins: Map<string, Bin>;
}

export function emptyTotals(siteCount: number): Totals {
  const counts = SITE_COUNTS.map((name) => [name, new Float64Array(siteCount)]);
  const firsts = SITE_FIRSTS.map((name) => [name, new Float64Array(siteCount).fill(NEVER)]);
  return {
    batches: 0,
    operations: 0,
    faultFreeAlarms: 0,
    seconds: 0,
    sites: Object.fromEntries([...counts, ...firsts]),
    inputs: new Map(),
    moments: NO_MOMENTS,
    bins: new Map(),
  };
}

export function addBin(totals: Totals, added: Bin): void {
  if (added.samples === 0) return;
  const key = `${added.histogram} ${added.bin}`;
  const { samples = 0, weight = 0 } = totals.bins.get(key) ?? {};
  totals.bins.set(key, { ...added, samples: samples + added.samples, weight: weight + added.weight });
}

/** Notes an operation as a site's first of a kind, unless an earlier one is known. */
export function noteFirst(
  totals: Totals,
  firsts: Float64Array,
  site: number,
  operation: number,
  inputs: string | undefined,
): void {
  if (firsts[site] !== NEVER && firsts[site] <= operation) return;
  firsts[site] = operation;
  if (inputs !== undefined) totals.inputs.set(operation, inputs);
}

export function addTotals(totals: Totals, added: Totals): void {
  totals.batches += added.batches;
  totals.operations += added.operations;
  totals.faultFreeAlarms += added.faultFreeAlarms;
  totals.seconds += added.seconds;
  totals.moments = addMoments(totals.moments, added.moments);
  for (const bin of added.bins.values()) addBin(totals, bin);
  for (const name of SITE_COUNTS) {
    const counts = totals.sites[name];
    added.sites[name].forEach((count, site) => {
      counts[site] += count;
    });
  }
  for (const name of SITE_FIRSTS) {
    added.sites[name].forEach((operation, site) => {
      if (operation === NEVER) return;
      noteFirst(totals, totals.sites[name], site, operation, added.inputs.get(operation));
    });
  }
}

/** Runs after every batch, and `reduce` on a typed array is ten times slower. */
function sumOf(counts: Float64Array): number {
  let sum = 0;
  for (let site = 0; site < counts.length; site++) sum += counts[site];
  return sum;
}

export function outcomesOf({ sites }: Totals): Outcomes {
  const [injections, detected, sdc, falseAlarm, latent] = SITE_COUNTS.map((name) => sumOf(sites[name]));
  const masked = injections - detected - sdc - falseAlarm - latent;
  return { injections, masked, detected, sdc, falseAlarm, latent };
}

/** Coverage is exact once every operation has been run, and zero by construction where there is no alarm. */
export function coverageOf(header: CampaignHeader, { moments }: Totals, finished: boolean): Estimate | null {
  return estimateCoverage(moments, !header.hasAlarm || (header.exact && finished && header.shards === 1));
}
