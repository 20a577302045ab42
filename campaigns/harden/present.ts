import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { stringify } from 'yaml';
import type { Chart } from '../../analysis/charts/chart.js';
import { writeChart } from '../../analysis/charts/render.js';
import { type Trial, worstCoverage } from '../../analysis/hardening.js';
import { print, printJson, shownPath, warn } from '../cli/output.js';
import { ProgressDisplay } from '../cli/progress.js';
import { optionLabels } from '../cli/summary.js';
import { FILE_VERSION } from '../options/file.js';
import { flagName } from '../options/option.js';
import type { Request } from '../options/request.js';
import type { Campaign } from '../store/records.js';
import { formatTable, grouped, percent } from '../text/table.js';
import { type Hardening, harden } from './harden.js';
import type { HardenOptions } from './options.js';

const RANKED_ROWS = 20;

function circuitName({ design, format, checker }: Campaign): string {
  return [design, format, checker].filter(Boolean).join(' ');
}

function baselineLine({ baseline }: Pick<Hardening, 'baseline'>): string {
  const workloads = [...new Set(baseline.map(({ workload }) => workload))].join(', ');
  return `Baseline: ${circuitName(baseline[0])} on ${workloads} (campaigns ${baseline.map(({ id }) => id).join(', ')}).`;
}

function rankingTable({ ranking, chosen }: Hardening): string {
  const shown = ranking.filter(
    ({ protection }, place) => place < RANKED_ROWS || chosen.protections.includes(protection),
  );
  const rows = shown.map(({ protection, area, removed }) => [
    protection,
    grouped(area),
    percent(removed),
    area > 0 ? percent((100 * removed) / area) : null,
    chosen.protections.includes(protection) ? 'yes' : '',
  ]);
  return formatTable(
    ['Protection, alone', 'Area', 'Silent errors removed', 'For 100 unit gates', 'Chosen'],
    rows,
  );
}

function confirmationTable({ confirmations }: Hardening): string {
  const swept = optionLabels(confirmations.map(({ campaign }) => campaign)).filter(
    ([title]) => title !== 'numbers',
  );
  const rows = confirmations.map(({ campaign, before, predicted, measured }) => [
    campaign.id,
    campaign.workload,
    campaign.fault,
    ...swept.map(([, textOf]) => textOf(campaign)),
    percent(before, 3),
    percent(predicted, 3),
    percent(measured, 3),
    measured !== null && Math.abs(measured - (campaign.coverage ?? 0)) < 1e-12
      ? campaign.coverageInterval?.map((end) => percent(end, 3)).join(' to ')
      : null,
    grouped(campaign.falseAlarm),
  ]);
  return formatTable(
    [
      'Campaign',
      'Workload',
      'Fault',
      ...swept.map(([title]) => title),
      'Before',
      'Predicted',
      'Measured',
      '95% interval',
      'False alarms',
    ],
    rows,
  );
}

function costLine({ chosen, baseline, confirmations, datapathArea }: Hardening): string {
  const [before, after] = [baseline[0].cost, confirmations[0].campaign.cost];
  return (
    `Chosen: ${chosen.protections.join(', ') || 'no further protection'}.\n` +
    `The checker takes ${grouped(chosen.area)} unit gates, ${percent(chosen.area / datapathArea)} of the datapath's logic. ` +
    `It adds ${after.flip_flops - before.flip_flops} flip-flops to the baseline, and the critical path goes from ${before.delay} to ${after.delay}.`
  );
}

function frontChart({ front, chosen, confirmations, datapathArea, baseline }: Hardening): Chart {
  const share = ({ area }: Trial): number => (100 * area) / datapathArea;
  const worst = Math.min(...confirmations.map(({ measured }) => measured ?? 1));
  // The first series is drawn on top.
  const series = [
    {
      name: 'Measured, worst fresh campaign',
      points: [{ x: share(chosen), y: 100 * worst, label: percent(worst, 3) }],
    },
    {
      name: 'Predicted, worst baseline campaign',
      joined: true,
      points: front.map((trial) => ({ x: share(trial), y: 100 * worstCoverage(trial) })),
    },
  ];
  return {
    kind: 'scatter',
    title: `Coverage against area: ${circuitName(baseline[0])}`,
    note: `Each point is a circuit that was built and simulated. ${baselineLine({ baseline })}`,
    x: { label: "Checker area (% of the datapath's logic)" },
    y: { label: 'Coverage (% of wrong results)', max: 100 },
    series,
  };
}

/** The confirming campaigns, with what they share at the top, where `export` finds the circuit. */
function campaignFile({ confirmations }: Hardening): string {
  const entries = confirmations.map(({ campaign }) =>
    Object.entries(campaign.options).map(([key, value]) => [flagName(key), value] as const),
  );
  const isShared = (key: string, value: unknown): boolean =>
    entries.every((own) => JSON.stringify(own.find(([name]) => name === key)?.[1]) === JSON.stringify(value));
  const shared = entries[0].filter(
    ([key, value]) => isShared(key, value) && !(Array.isArray(value) && value.length === 0),
  );
  const campaigns = entries.map((own) =>
    Object.fromEntries(own.filter(([key, value]) => !isShared(key, value))),
  );
  return stringify({
    version: FILE_VERSION,
    description: 'Protections chosen by residua harden',
    ...Object.fromEntries(shared),
    campaigns,
  });
}

function shortfalls({ target, chosen, confirmations }: Hardening): string[] {
  if (target === undefined) return [];
  if (worstCoverage(chosen) < target - 1e-12)
    return [
      `no set that was tried reaches ${percent(target)}; the best gives ${percent(worstCoverage(chosen), 3)}.`,
    ];
  return confirmations
    .filter(({ measured }) => measured !== null && measured < target)
    .map(({ campaign, predicted, measured }) => {
      const mend =
        predicted === null
          ? `Add ${campaign.workload} to --workload.`
          : 'Aim a little higher, or raise --ops.';
      return `${campaign.fault} on ${campaign.workload} measures ${percent(measured, 3)}, under the target. ${mend}`;
    });
}

function asJson(result: Hardening): object {
  const { datapathArea, target, chosen } = result;
  const point = (trial: Trial): object => ({
    protections: trial.protections,
    area: trial.area,
    area_share: trial.area / datapathArea,
    predicted_coverage: worstCoverage(trial),
  });
  return {
    baseline: result.baseline.map(({ id }) => id),
    target_coverage: target ?? null,
    target_met: target === undefined ? null : shortfalls(result).length === 0,
    ...point(chosen),
    measured_coverage: Math.min(...result.confirmations.map(({ measured }) => measured ?? 1)),
    ranking: result.ranking,
    front: result.front.map(point),
    confirmations: result.confirmations.map(({ campaign: { id, workload, fault, seed }, ...coverage }) => ({
      id,
      workload,
      fault,
      seed,
      ...coverage,
    })),
  };
}

export async function hardenAndPrint(request: Request, options: HardenOptions): Promise<void> {
  const display = new ProgressDisplay(options.quiet === true);
  const result = await harden(request, options, { emit: (event) => display.show(event) }).finally(() =>
    display.clear(),
  );
  const folder = options.out ?? dirname(options.db);
  await mkdir(folder, { recursive: true });
  const file = join(folder, 'hardened.yaml');
  await writeFile(file, campaignFile(result));
  const chart = await writeChart(frontChart(result), folder, 'hardening-front');
  if (options.json) printJson({ database: options.db, campaign_file: file, chart, ...asJson(result) });
  else {
    const files = `Campaign file: ${shownPath(file)}\nChart: ${shownPath(chart)}`;
    const ranking = result.ranking.length > 0 ? [rankingTable(result)] : [];
    print(
      [baselineLine(result), ...ranking, costLine(result), confirmationTable(result), files].join('\n\n'),
    );
  }
  shortfalls(result).forEach(warn);
}
