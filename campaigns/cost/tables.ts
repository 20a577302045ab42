import type { Cost } from '../../analysis/cost.js';
import { flagName } from '../options/option.js';
import { type Cell, formatTable, grouped, percent } from '../text/table.js';
import { CELL_COLUMNS, CELL_UNITS, cellColumns, cellTables, overhead } from './cell-tables.js';
import type { Costed } from './cost.js';

const UNITS = 'Areas and delays are in unit gates, for logic only. Flip-flops are counted apart.';

function blockTable(cost: Cost): string {
  const row = (name: string, { area, gates, flipFlops, delay }: Cost | Cost['blocks'][number]): Cell[] => [
    name,
    grouped(area),
    percent(cost.area > 0 ? area / cost.area : null, 1),
    grouped(gates),
    grouped(flipFlops),
    delay,
  ];
  const rows = [...cost.blocks.map((block) => row(block.block, block)), row('total', cost)];
  return formatTable(['Block', 'Area', 'Share', 'Gates', 'Flip-flops', 'Delay'], rows);
}

function stageTable({ stages }: Cost): string {
  const rows = stages.map((stage) => [
    stage.flipFlops === 0 ? 'after the last register' : `stage ${stage.stage}`,
    grouped(stage.area),
    grouped(stage.checkerArea),
    grouped(stage.flipFlops),
    grouped(stage.checkerFlipFlops),
    stage.datapathDelay,
    stage.delay,
    `+${stage.delay - stage.datapathDelay}`,
  ]);
  const header = [
    'Stage',
    'Area',
    "Checker's",
    'Flip-flops',
    "Checker's",
    'Datapath delay',
    'With checker',
    'Added',
  ];
  return formatTable(header, rows);
}

function summary(cost: Cost): string[] {
  const { checkerArea, checkerParts: parts } = cost;
  const unpipelined = cost.unpipelinedDelay === null ? '' : `, ${cost.unpipelinedDelay} from input to output`;
  const lines = [
    `Datapath: area ${grouped(cost.datapathArea)}, ${grouped(cost.datapathFlipFlops)} flip-flops, critical path ${cost.datapathDelay}${unpipelined}.`,
  ];
  if (checkerArea > 0) {
    const part = (name: keyof typeof parts): string =>
      `${name} ${grouped(parts[name])} (${percent(parts[name] / checkerArea, 1)})`;
    lines.push(
      `Checker: area ${grouped(checkerArea)}, ${overhead(cost)} of the datapath's; ${grouped(cost.checkerFlipFlops)} flip-flops; adds ${cost.delay - cost.datapathDelay} to the critical path.`,
      `Its area: ${part('generators')}, ${part('multiplier')}, ${part('rest')}.`,
    );
  }
  if (cost.hardeningArea > 0) lines.push(`Hardened flip-flops add ${grouped(cost.hardeningArea)}.`);
  return lines;
}

export function costTables({ name, cost, library }: Costed): string {
  const stages = cost.stages.length > 1 ? [stageTable(cost)] : [];
  const lines = [...(cost.datapathArea > 0 ? summary(cost) : []), UNITS];
  return [
    name,
    blockTable(cost),
    ...stages,
    lines.join('\n'),
    ...(library ? [cellTables(library)] : []),
  ].join('\n\n');
}

function written(value: unknown): string {
  if (Array.isArray(value)) return value.join(',');
  if (typeof value !== 'object' || value === null) return String(value ?? '');
  return Object.entries(value)
    .map(([name, each]) => `${name}=${each}`)
    .join(',');
}

/** One row for each circuit, led by the options in which they differ. */
export function comparisonTable(costed: readonly Costed[]): string {
  const options = costed.map((each) => each.options as Readonly<Record<string, unknown>>);
  const keys = [...new Set(options.flatMap(Object.keys))].filter(
    (key) => new Set(options.map((each) => written(each[key]))).size > 1,
  );
  const rows = costed.map(({ cost, library }, index) => [
    ...keys.map((key) => written(options[index][key])),
    grouped(cost.datapathArea),
    grouped(cost.checkerArea),
    overhead(cost),
    grouped(cost.flipFlops),
    cost.delay,
    cost.unpipelinedDelay || null,
    ...(library ? cellColumns(library) : []),
  ]);
  const inCells = costed.some(({ library }) => library);
  const header = [
    ...keys.map(flagName),
    'Datapath area',
    'Checker area',
    'Overhead',
    'Flip-flops',
    'Delay',
    'Unpipelined',
    ...(inCells ? CELL_COLUMNS : []),
  ];
  return `${formatTable(header, rows)}\n\n${UNITS}${inCells ? `\n${CELL_UNITS}` : ''}`;
}
