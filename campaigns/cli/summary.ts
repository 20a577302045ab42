import { modulusBits } from '../../checkers/kinds.js';
import type { RunResult } from '../execute.js';
import { flagName } from '../options/option.js';
import type { BlockResult, Campaign, Outcomes } from '../store/records.js';
import { type Cell, formatTable, grouped, percent } from '../text/table.js';
import { shownPath } from './output.js';

const MOST_BLOCKS = 32;

/** These have columns of their own, or follow from those that do. */
const ALWAYS_SHOWN = [
  'design',
  'format',
  'checker',
  'fault',
  'workload',
  'vectors',
  'injections',
  'netlist',
  'ops',
];

type Label = readonly [title: string, textOf: (campaign: Campaign) => string];

/** The campaign as `run --json` and `merge --json` print it. */
export function campaignJson(campaign: Campaign): object {
  const { id, name, design, format, checker, fault, workload, seed, operations, sites, injections } =
    campaign;
  return {
    ...{ id, name, design, format, checker, fault, workload, seed, operations, sites, injections },
    masked: campaign.masked,
    detected: campaign.detected,
    sdc: campaign.sdc,
    false_alarm: campaign.falseAlarm,
    latent: campaign.latent,
    coverage: campaign.coverage,
    coverage_interval: campaign.coverageInterval,
    exact: campaign.exact && campaign.finished && campaign.shards === 1,
    collapsed_faults: campaign.collapsedFaults,
    detected_faults: campaign.detectedFaults,
    severity: campaign.severity,
    options: campaign.options,
    netlist_hash: campaign.netlistHash,
    finished: campaign.finished,
    planned_operations: campaign.plannedOperations,
    shard: campaign.shards > 1 ? `${campaign.shard}/${campaign.shards}` : undefined,
    seconds: campaign.seconds,
  };
}

export function optionLabels(campaigns: readonly Campaign[]): Label[] {
  const keys = new Set(campaigns.flatMap(({ options }) => Object.keys(options)));
  const names = new Set(campaigns.flatMap(({ options }) => Object.keys(options.option ?? {})));
  const plain = [...keys].filter((key) => key !== 'option' && !ALWAYS_SHOWN.includes(key));
  // Designs differ in their defaults. That is no sweep, and would crowd the table.
  const sweeps = ([, textOf]: Label): boolean =>
    campaigns.some((one) =>
      campaigns.some((other) => one.design === other.design && textOf(one) !== textOf(other)),
    );
  return [
    ...plain.map(
      (key): Label => [
        key === 'sites' ? 'pattern' : flagName(key),
        ({ options }) => String(Reflect.get(options, key) ?? ''),
      ],
    ),
    ...[...names].map((name): Label => [name, ({ options }) => options.option?.[name] ?? '']),
  ].filter((label) => label[0] === 'name' || sweeps(label));
}

/** What tells the campaigns apart, and what they all share. */
function labelsOf(campaigns: readonly Campaign[]): { varying: Label[]; shared: Label[] } {
  const labels: Label[] = [
    ['design', ({ design }) => design],
    ['format', ({ format }) => format ?? ''],
    ['workload', ({ workload }) => workload],
    ['operations', ({ operations }) => grouped(operations)],
    ['shard', ({ shard, shards }) => (shards > 1 ? `${shard}/${shards}` : '')],
    ...optionLabels(campaigns),
  ];
  const varies = ([, textOf]: Label): boolean => new Set(campaigns.map(textOf)).size > 1;
  return {
    varying: [
      ...labels.filter(varies),
      ['checker', ({ checker }) => checker],
      ['fault', ({ fault }) => fault],
    ],
    shared: labels.filter((label) => !varies(label) && label[1](campaigns[0]) !== ''),
  };
}

function described(campaign: Campaign, labels: readonly Label[]): string {
  const filled = labels.filter(([, textOf]) => textOf(campaign) !== '');
  return filled.map(([title, textOf]) => `${title} ${textOf(campaign)}`).join(', ');
}

/** What a residue checker would catch if every wrong result were random. */
function formula({ checker }: Campaign): string {
  const m = modulusBits(checker);
  return percent(m === undefined ? null : 1 - 1 / (2 ** m - 1));
}

function outcomeTitles(hasLatent: boolean): string[] {
  return ['sites', 'masked', 'detected', 'sdc', 'false alarm', ...(hasLatent ? ['latent'] : []), 'coverage'];
}

function outcomeCells(row: Outcomes & Pick<Campaign, 'sites' | 'coverage'>, hasLatent: boolean): Cell[] {
  const counts = [
    row.sites,
    row.masked,
    row.detected,
    row.sdc,
    row.falseAlarm,
    ...(hasLatent ? [row.latent] : []),
  ];
  return [...counts.map(grouped), percent(row.coverage)];
}

function intervalOf({ coverageInterval }: Campaign): Cell {
  if (!coverageInterval) return null;
  const [low, high] = coverageInterval;
  if (low === high) return 'exact';
  const digits = Math.min(8, Math.max(2, Math.ceil(-Math.log10((high - low) * 100))));
  return `${percent(low, digits)} to ${percent(high, digits)}`;
}

export function blockTable(
  campaign: Campaign,
  blocks: readonly BlockResult[],
  all: readonly Campaign[],
): string {
  const hasLatent = campaign.latent > 0;
  const worst = new Set(blocks.toSorted((one, other) => other.sdc - one.sdc).slice(0, MOST_BLOCKS));
  const rows = blocks.filter((block) => worst.has(block));
  const table = formatTable(
    ['block', ...outcomeTitles(hasLatent), '1 − 1/M'],
    rows.map((block) => [
      block.block,
      ...outcomeCells(block, hasLatent),
      block.coverage === null ? null : formula(campaign),
    ]),
  );
  const more = blocks.length - rows.length;
  const rest =
    more > 0
      ? `\n${grouped(more)} more blocks, with fewer silent corruptions, are in the view block_results.`
      : '';
  return `Campaign ${campaign.id}: ${described(campaign, labelsOf(all).varying)}\n${table}${rest}`;
}

export function campaignTable(campaigns: readonly Campaign[]): string {
  const { varying, shared } = labelsOf(campaigns);
  const hasLatent = campaigns.some(({ latent }) => latent > 0);
  const table = formatTable(
    ['id', ...varying.map(([title]) => title), ...outcomeTitles(hasLatent), '95% interval', '1 − 1/M'],
    campaigns.map((campaign) => [
      campaign.id,
      ...varying.map(([, textOf]) => textOf(campaign)),
      ...outcomeCells(campaign, hasLatent),
      intervalOf(campaign),
      formula(campaign),
    ]),
  );
  const graded = campaigns.flatMap(({ id, collapsedFaults: all, detectedFaults: found = 0 }) =>
    all === undefined
      ? []
      : [
          `Campaign ${id}: ${grouped(found)} of ${grouped(all)} collapsed stuck-at faults made a result wrong (${percent(found / all)}).`,
        ],
  );
  return [
    `All campaigns${shared.length > 0 ? `: ${described(campaigns[0], shared)}` : ''}`,
    table,
    ...graded,
    'Coverage is detected / (detected + sdc), where sdc is a wrong result with no alarm.',
  ].join('\n');
}

export function fileList({ database, report }: Pick<RunResult, 'database' | 'report'>): string {
  const files = { Database: database, Chart: report?.availabilityChart, Report: report?.page };
  return Object.entries(files)
    .flatMap(([title, path]) => (path === undefined ? [] : `${title}: ${shownPath(path)}`))
    .join('\n');
}
