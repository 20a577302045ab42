import type { DamageSummary } from '../../analysis/impact.js';
import { scientific } from '../../analysis/notation.js';
import { buildCircuit } from '../circuit.js';
import { print, printJson, warn } from '../cli/output.js';
import type { CircuitOptions } from '../options/circuit.js';
import { snakeCased } from '../text/json.js';
import { type Cell, formatTable, grouped, percent } from '../text/table.js';
import { type Impact, measureImpact } from './impact.js';
import type { ImpactOptions } from './options.js';

const HEADER = [
  'Fault',
  'On an alarm',
  'Retries',
  'Corrupted',
  'Harmed',
  '95% interval',
  'Median error',
  'Worst error',
  'NaN or ∞',
];

function cells(summary: DamageSummary): Cell[] {
  const { corrupted, harmed, medianError, worstFiniteError, notFinite, meanExtraIterations, notConverged } =
    summary;
  return [
    grouped(corrupted),
    percent(harmed.value),
    harmed.interval.map((end) => percent(end)).join(' to '),
    ...[medianError, worstFiniteError].map((error) => (error === null ? null : scientific(error, 2))),
    notFinite,
    meanExtraIterations?.toFixed(2),
    notConverged,
  ];
}

function applicationTable(impacts: readonly Impact[]): string {
  const { application, samples, operations, iterations, errorBound } = impacts[0];
  const rows = impacts.flatMap(({ fault, undetected, retried }) => [
    [fault, 'go on', 0, ...cells(undetected)],
    [fault, 'retry', grouped(retried.retries), ...cells(retried)],
  ]);
  const length = `${grouped(operations)} operations${iterations === null ? '' : ` in ${iterations} iterations`}`;
  const title = `${application}: ${length}, run ${grouped(samples)} times with one fault each. Harmed means an error above ${scientific(errorBound, 2)}.`;
  return `${title}\n${formatTable(iterations === null ? HEADER : [...HEADER, 'Extra iterations', 'Not converged'], rows)}`;
}

export async function printImpact(chosen: CircuitOptions, options: ImpactOptions): Promise<void> {
  const { netlist, warnings, options: circuit } = await buildCircuit(chosen);
  warnings.forEach(warn);
  const impacts = measureImpact(netlist, options, warn);
  if (options.json) printJson({ circuit, impacts: snakeCased(impacts) });
  else {
    const applications = [...new Set(impacts.map(({ application }) => application))];
    print(
      applications
        .map((name) => applicationTable(impacts.filter(({ application }) => application === name)))
        .join('\n\n'),
    );
  }
}
