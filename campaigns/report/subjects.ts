import type { Estimate } from '../../analysis/coverage.js';
import {
  addRates,
  coverageOf,
  failureRatesFit,
  type OutcomeRates,
  type RawRates,
  strikeFit,
} from '../../analysis/reliability/rates.js';
import { groupBy } from '../../core/group.js';
import type { Campaign } from '../store/records.js';
import { type Facets, facetsOf, labelAmong, protectionText, unprotected } from './labels.js';
import { coverageEstimate, type Measurement } from './measurement.js';

const RATED_FAULTS = ['seu', 'set'] as const;
type RatedFault = (typeof RATED_FAULTS)[number];

export interface BlockRates {
  readonly block: string;
  readonly inChecker: boolean;
  readonly fit: OutcomeRates;
}

/** The failure rates of one unit. */
export interface Rating {
  /** At most one campaign for each of `seu` and `set`, with the rate at which one site is struck. */
  readonly sources: readonly { readonly measurement: Measurement; readonly fitPerSite: number }[];
  /** Fault models that strike the unit but were not measured on all of it. The rates then fall short. */
  readonly missing: readonly RatedFault[];
  readonly fit: OutcomeRates;
  /** Upsets that were still held in state when the watch ended. They may yet turn into silent errors. */
  readonly latentFit: number;
  readonly coverage: Estimate | null;
  readonly blocks: readonly BlockRates[];
}

/** One circuit under one workload. Campaigns are combined within a subject, and never across two. */
export interface Subject {
  readonly label: string;
  /** Equal for subjects that differ only in their protection, and so may replace one another. */
  readonly family: string;
  readonly protection: string;
  /** Any of its campaigns, for what they all share. */
  readonly circuit: Campaign;
  readonly measurements: readonly Measurement[];
  readonly rating?: Rating;
}

export type RatedSubject = Subject & { readonly rating: Rating };

export function isRated(subject: Subject): subject is RatedSubject {
  return subject.rating !== undefined;
}

export function groupsOf<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  return [...groupBy(items, keyOf).values()];
}

/** Of several runs with one fault model, the longest. They begin with the same operations, so cannot be pooled. */
export function longestWhole(measurements: readonly Measurement[], fault: string): Measurement | undefined {
  return measurements
    .filter(({ campaign, flaw }) => campaign.fault === fault && !flaw)
    .sort((a, b) => b.campaign.operations - a.campaign.operations)[0];
}

function blockRates(sources: Rating['sources']): BlockRates[] {
  const parts = sources.flatMap(({ measurement: { blocks, sampling }, fitPerSite }) =>
    blocks.map(({ block, inChecker, weighted }) => ({
      block,
      inChecker,
      fit: failureRatesFit(weighted, sampling, fitPerSite),
    })),
  );
  return groupsOf(parts, ({ block }) => block).map((group) => ({
    ...group[0],
    fit: addRates(group.map(({ fit }) => fit)),
  }));
}

function coverageFrom(sources: Rating['sources'], fit: OutcomeRates): Estimate | null {
  const [{ campaign, weighted }] = sources.map(({ measurement }) => measurement);
  const alone = sources.length === 1 && weighted.factors[0] === weighted.factors[1];
  // A campaign's own interval is tighter than one that is put together from two rates.
  return alone ? coverageEstimate(campaign) : coverageOf(fit);
}

function rate(measurements: readonly Measurement[], raw: RawRates): Rating | undefined {
  const { cost } = measurements[0].campaign;
  const sites = { seu: cost.flip_flops, set: cost.gates };
  const striking = RATED_FAULTS.filter((fault) => sites[fault] > 0 && strikeFit(fault, raw) > 0);
  const sources = striking.flatMap((fault) => {
    const measurement = longestWhole(measurements, fault);
    return measurement ? [{ measurement, fitPerSite: strikeFit(fault, raw) }] : [];
  });
  if (sources.length === 0) return undefined;
  const fit = addRates(
    sources.map(({ measurement: { weighted, sampling }, fitPerSite }) =>
      failureRatesFit(weighted, sampling, fitPerSite),
    ),
  );
  const missing = striking.filter((fault) => !longestWhole(measurements, fault));
  const latentFit = sources.reduce(
    (sum, { measurement, fitPerSite }) => sum + measurement.latentSites * fitPerSite,
    0,
  );
  return {
    sources,
    missing,
    fit,
    latentFit,
    coverage: coverageFrom(sources, fit),
    blocks: blockRates(sources),
  };
}

/** Two versions of one file have the same options, and only their hashes tell them apart. */
function labelsFor(circuits: readonly Campaign[], facets: readonly Facets[]): string[] {
  const lead = circuits.every(({ checker }) => checker === 'none') ? 'design' : 'checker';
  const labels = facets.map((own) => labelAmong(own, facets, lead));
  const isShared = (label: string): boolean => labels.indexOf(label) !== labels.lastIndexOf(label);
  return labels.map((label, at) => (isShared(label) ? `${label} (campaign ${circuits[at].id})` : label));
}

export function subjectsOf(measurements: readonly Measurement[], raw: RawRates): Subject[] {
  const groups = groupsOf(measurements, ({ campaign }) =>
    JSON.stringify([campaign.netlistHash, campaign.stimulusHash, facetsOf(campaign)]),
  );
  const circuits = groups.map(([{ campaign }]) => campaign);
  const facets = circuits.map(facetsOf);
  const labels = labelsFor(circuits, facets);
  const families = facets.map(unprotected);
  return groups.map((group, at) => ({
    label: labels[at],
    family: labelAmong(families[at], families, 'design'),
    protection: protectionText(facets[at]),
    circuit: circuits[at],
    measurements: group,
    rating: rate(group, raw),
  }));
}

/** A subject's label wherever its rates are shown: it says so when they leave a fault model out. */
export function ratedLabel({ label, rating }: RatedSubject): string {
  return rating.missing.length === 0
    ? label
    : `${label} (${rating.sources[0].measurement.campaign.fault} only)`;
}

/** The checker's logic as a share of the datapath's. Null for a user's circuit whose own checker we cannot tell apart. */
export function overheadOf({ cost, checker }: Campaign): number | null {
  const known = cost.datapath_area > 0 && (cost.checker_area > 0 || checker === 'none');
  return known ? cost.checker_area / cost.datapath_area : null;
}

export function modulusOf({ checker }: Campaign): number | undefined {
  return /^mod\d+$/.test(checker) ? Number(checker.slice('mod'.length)) : undefined;
}
