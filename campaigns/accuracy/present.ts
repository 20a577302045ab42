import { significant } from '../../analysis/notation.js';
import { InputError } from '../../core/errors.js';
import { print, printJson, warn } from '../cli/output.js';
import { points } from '../options/choices.js';
import type { Request } from '../options/request.js';
import { type Facets, labelAmong } from '../report/labels.js';
import { OperationOpener } from '../stream/stimulus.js';
import { snakeCased } from '../text/json.js';
import { formatTable, grouped, percent } from '../text/table.js';
import { type Measured, measureAccuracy } from './accuracy.js';
import { ACCURACY_OPTIONS } from './options.js';

const ERRORS = {
  'Mean ulps': 'meanUlps',
  'Worst ulps': 'worstUlps',
  'Mean relative': 'meanRelative',
  'Median relative': 'medianRelative',
  'Worst relative': 'worstRelative',
  'Mean squared': 'meanSquaredError',
} as const;

function facetsOf({ design, format, option, workload, rounding, modes, seed }: Measured): Facets {
  const own = Object.entries(option).map(([name, value]) => [`option.${name}`, `${name}=${value}`]);
  return { design, format, ...Object.fromEntries(own), workload, rounding, modes, seed: `seed ${seed}` };
}

function accuracyTable(measured: readonly Measured[]): string {
  const facets = measured.map(facetsOf);
  const rows = measured.map((each, index) => [
    labelAmong(facets[index], facets, 'design'),
    grouped(each.results),
    percent(each.results === 0 ? null : each.misrounded / each.results),
    ...Object.values(ERRORS).map((key) => (each[key] === null ? null : significant(each[key]))),
    grouped(each.special),
    grouped(each.unbounded),
  ]);
  return formatTable(['Unit', 'Results', 'Misrounded', ...Object.keys(ERRORS), 'Special', 'Unbounded'], rows);
}

export async function printAccuracy(request: Request, json?: boolean): Promise<void> {
  if (request.some((sweep) => sweep.netlist)) {
    throw new InputError(
      'accuracy measures generated designs, and this campaign names a netlist. Give --design.',
    );
  }
  const wanted = request.flatMap((sweep) => points(ACCURACY_OPTIONS, sweep));
  const opener = new OperationOpener(warn);
  const measured: Measured[] = [];
  try {
    for (const options of new Map(wanted.map((point) => [JSON.stringify(point), point])).values()) {
      measured.push(await measureAccuracy(options, opener));
    }
  } finally {
    opener.close();
  }
  if (json) printJson(snakeCased(measured));
  else print(accuracyTable(measured));
}
