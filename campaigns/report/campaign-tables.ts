import { significant } from '../../analysis/notation.js';
import { addRates, failureRatesFit, RATED_OUTCOMES } from '../../analysis/reliability/rates.js';
import type { Bounds } from '../../analysis/reliability/safety.js';
import type { Campaign, Outcomes } from '../store/records.js';
import { grouped } from '../text/table.js';
import { meanHours } from './machine-tables.js';
import { coverageEstimate, isComplete, type Measurement, weigh } from './measurement.js';
import { type BlockRates, overheadOf, type Rating, type Subject } from './subjects.js';
import { type Cell, duration, estimated, NOTHING, share, type Table } from './wording.js';

export const MOST_BLOCKS = 24;
/** From the worst to the harmless. */
export const OUTCOME_TITLES = [
  ['sdc', 'Silent'],
  ['detected', 'Detected'],
  ['falseAlarm', 'False alarm'],
  ['masked', 'Masked'],
  ['latent', 'Latent'],
] as const;

export interface Row {
  readonly subject: Subject;
  readonly measurement: Measurement;
}

export function rowsOf(subjects: readonly Subject[]): Row[] {
  return subjects.flatMap((subject) => subject.measurements.map((measurement) => ({ subject, measurement })));
}

export function faultText({ fault, options }: Campaign): string {
  return fault === 'mbu' && options.mbuSize ? `${options.mbuSize}-bit mbu` : fault;
}

function stateOf(campaign: Campaign): string {
  const { options, narrowed, finished, shard, shards, exact } = campaign;
  const remarks = [
    narrowed && (options.dropDetected ? 'faults dropped' : `only ${options.sites ?? 'listed injections'}`),
    shards > 1 && `shard ${shard}/${shards}`,
    !finished && `unfinished, of ${grouped(campaign.plannedOperations)}`,
    exact && isComplete(campaign) && 'exact',
  ];
  return remarks.filter(Boolean).join('; ') || 'all sites';
}

/** Leaves out the columns that hold nothing in any row. */
function withoutEmptyColumns({ header, rows }: Table): Table {
  const kept = header.map((_, column) => rows.some((row) => row[column] !== ''));
  return {
    header: header.filter((_, at) => kept[at]),
    rows: rows.map((row) => row.filter((_, at) => kept[at])),
  };
}

function outcomeCells(outcomes: Outcomes, showLatent: boolean): Cell[] {
  return OUTCOME_TITLES.map(([outcome]) => {
    if (outcome === 'latent' && !showLatent) return '';
    return outcomes.injections === 0 ? NOTHING : share(outcomes[outcome] / outcomes.injections);
  });
}

export function campaignTable(rows: readonly Row[]): Table {
  const showLatent = rows.some(({ measurement }) => measurement.campaign.latent > 0);
  const outcomes = OUTCOME_TITLES.map(([, title]) => title);
  return withoutEmptyColumns({
    header: ['Id', 'Name', 'Unit', 'Fault', 'Extent', 'Sites', 'Operations', ...outcomes, 'Coverage'],
    rows: rows.map(({ subject, measurement: { campaign } }) => [
      String(campaign.id),
      campaign.name ?? '',
      subject.label,
      faultText(campaign),
      stateOf(campaign),
      grouped(campaign.sites),
      grouped(campaign.operations),
      ...outcomeCells(campaign, showLatent),
      estimated(coverageEstimate(campaign), share),
    ]),
  });
}

export function costTable(subjects: readonly Subject[]): Table {
  return withoutEmptyColumns({
    header: [
      'Unit',
      'Area (unit gates)',
      'Delay (unit gates)',
      'Flip-flops',
      'Checker area',
      'Coverage',
      'Silent (FIT)',
      'Leaves out',
    ],
    rows: subjects.map(({ label, circuit, rating }) => {
      const overhead = overheadOf(circuit);
      const rated = subjects.some((subject) => subject.rating);
      return [
        label,
        grouped(Math.round(circuit.cost.area)),
        grouped(circuit.cost.delay),
        grouped(circuit.cost.flip_flops),
        overhead === null ? NOTHING : share(overhead),
        rated ? estimated(rating?.coverage ?? null, share) : '',
        rated ? estimated(rating?.fit.sdc ?? null) : '',
        rating?.missing.join(', ') ?? '',
      ];
    }),
  });
}

function boundsCell(bounds: Bounds | null): Cell {
  if (!bounds) return NOTHING;
  const [worst, best] = [share(bounds.worst), share(bounds.best)];
  return worst === best ? worst : { text: worst, interval: `at best ${best}` };
}

export function safetyTable(rows: readonly Row[]): Table {
  return {
    header: [
      'Unit',
      'Fault',
      'Counted',
      'Residual',
      'Detected',
      'Alarm only',
      'Died out',
      'Unobserved',
      'DC',
      'SPFM',
      'LFM',
    ],
    rows: rows.map(({ subject, measurement: { campaign, safety } }) => {
      const { residual, detected, announced, vanished, unobserved } = safety.classes;
      const counted = campaign.fault === 'stuck-at' ? 'fault classes' : 'injections';
      return [
        subject.label,
        faultText(campaign),
        { text: grouped(Math.round(safety.total)), interval: counted },
        ...[residual, detected, announced, vanished, unobserved].map((count) => share(count / safety.total)),
        ...[safety.diagnosticCoverage, safety.spfm, safety.lfm].map(boundsCell),
      ];
    }),
  };
}

/** Keeps the blocks that do most harm, in their own order, and joins the rest as the last. */
function folded<T>(
  blocks: readonly T[],
  harm: (block: T) => number,
  join: (rest: T[], name: string) => T,
): T[] {
  if (blocks.length <= MOST_BLOCKS) return [...blocks];
  const worst = new Set(blocks.toSorted((a, b) => harm(b) - harm(a)).slice(0, MOST_BLOCKS - 1));
  const rest = blocks.filter((block) => !worst.has(block));
  return [...blocks.filter((block) => worst.has(block)), join(rest, `${grouped(rest.length)} other blocks`)];
}

export type BlockOutcomes = Outcomes & { readonly block: string; readonly sites: number };

export function blockOutcomes({ blocks }: Measurement): BlockOutcomes[] {
  return folded<BlockOutcomes>(
    blocks,
    ({ sdc }) => sdc,
    (rest, block) => {
      const total = (key: keyof Outcomes | 'sites'): number => rest.reduce((sum, each) => sum + each[key], 0);
      const counts = {
        masked: total('masked'),
        detected: total('detected'),
        sdc: total('sdc'),
        latent: total('latent'),
      };
      return {
        block,
        sites: total('sites'),
        injections: total('injections'),
        falseAlarm: total('falseAlarm'),
        ...counts,
      };
    },
  );
}

export function blockOutcomeTable(measurement: Measurement): Table {
  const { campaign } = measurement;
  const ratio = (part: number, whole: number): Cell => (whole > 0 ? share(part / whole) : NOTHING);
  return withoutEmptyColumns({
    header: [
      'Block',
      'Sites',
      ...OUTCOME_TITLES.map(([, title]) => title),
      'Coverage',
      'Share of all silent',
    ],
    rows: blockOutcomes(measurement).map((block) => [
      block.block,
      grouped(block.sites),
      ...outcomeCells(block, campaign.latent > 0),
      campaign.coverage === null ? NOTHING : ratio(block.detected, block.detected + block.sdc),
      ratio(block.sdc, campaign.sdc),
    ]),
  });
}

export function blockRateTable({ blocks }: Rating, units: number): Table {
  const shown = folded<BlockRates>(
    blocks.toSorted((a, b) => b.fit.sdc.value - a.fit.sdc.value),
    ({ fit }) => fit.sdc.value,
    (rest, block) => ({ block, inChecker: false, fit: addRates(rest.map(({ fit }) => fit)) }),
  );
  return {
    header: [
      'Block',
      'Silent (FIT)',
      'Detected (FIT)',
      'False alarm (FIT)',
      `Silent MTTF of ${significant(units)} units`,
    ],
    rows: shown.map(({ block, fit }) => [
      block,
      ...RATED_OUTCOMES.map((outcome) => estimated(fit[outcome])),
      estimated(meanHours(fit.sdc, units), duration),
    ]),
  };
}

export function worstSiteTable(measurement: Measurement, rating?: Rating): Table {
  const fitPerSite = rating?.sources.find((source) => source.measurement === measurement)?.fitPerSite;
  return withoutEmptyColumns({
    header: ['Site', 'Block', 'Silent', 'Detected', 'Upset factor', 'Silent (FIT)'],
    rows: measurement.worstSites.map((site) => [
      site.site,
      site.block,
      share(site.sdc / site.injections),
      share(site.detected / site.injections),
      site.upsetFactor === 1 ? '' : significant(site.upsetFactor),
      fitPerSite === undefined
        ? ''
        : estimated(failureRatesFit(weigh([site], false), measurement.sampling, fitPerSite).sdc),
    ]),
  });
}
