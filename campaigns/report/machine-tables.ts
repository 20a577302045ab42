import type { Estimate } from '../../analysis/coverage.js';
import { significant } from '../../analysis/notation.js';
import { formulaCoverage, mttfHours } from '../../analysis/reliability/availability.js';
import { SECONDS_PER_HOUR } from '../../analysis/reliability/checkpoint.js';
import { MACHINES } from '../../analysis/reliability/machines.js';
import { machineOutlook } from '../../analysis/reliability/outlook.js';
import { FIT_HOURS, RATED_OUTCOMES } from '../../analysis/reliability/rates.js';
import { grouped } from '../text/table.js';
import type { Choice, Forecast, Verdict } from './forecast.js';
import { modulusOf, overheadOf } from './subjects.js';
import { type Cell, duration, estimated, leastShare, NOTHING, share, type Table } from './wording.js';

// Tables of forecasts, for the page and for `residua availability`.

const VERDICTS: Readonly<Record<Verdict, string>> = { met: 'yes', unproven: 'not proved', missed: 'no' };

export type Column = readonly [title: string, cell: (forecast: Forecast) => Cell];

/** The mean hours between events that come at `fit` in each of `units`. */
export function meanHours({ value, interval: [low, high] }: Estimate, units = 1): Estimate {
  const hours = (fit: number): number => mttfHours((fit * units) / FIT_HOURS);
  return { value: hours(value), interval: [hours(high), hours(low)] };
}

function seconds(value: number): string {
  return value >= 100 && value < 1e6 ? `${grouped(Math.round(value))} s` : duration(value / SECONDS_PER_HOUR);
}

export const COVERAGE: Column = ['Coverage', ({ coverage }) => estimated(coverage, share)];
export const FORMULA: Column = [
  'Formula, 1\u00a0−\u00a01/M',
  ({ subject }) => {
    const modulus = subject && modulusOf(subject.circuit);
    return modulus ? share(formulaCoverage(modulus)) : NOTHING;
  },
];
export const OVERHEAD: Column = [
  'Checker area',
  ({ subject }) => {
    const overhead = subject ? overheadOf(subject.circuit) : null;
    return overhead === null ? NOTHING : share(overhead);
  },
];
export const AVAILABILITY: readonly Column[] = [
  ['Availability', ({ outlook }) => estimated(outlook.availability, share)],
  ['Silent MTTF', ({ outlook }) => estimated(outlook.silentMttfHours, duration)],
];
export const TARGET: readonly Column[] = [
  [
    'Coverage needed',
    ({ requiredCoverage }) => (requiredCoverage === null ? 'out of reach' : leastShare(requiredCoverage)),
  ],
  ['Meets target', ({ verdict }) => VERDICTS[verdict]],
];
export const UNIT_FIT: readonly Column[] = [
  ['Silent (FIT)', ({ fit }) => estimated(fit.sdc)],
  ['Detected (FIT)', ({ fit }) => estimated(fit.detected)],
  ['False alarm (FIT)', ({ fit }) => estimated(fit.falseAlarm)],
];
export const RECOVERY: readonly Column[] = [
  ['Between alarms', ({ outlook }) => estimated(outlook.hoursBetweenAlarms, duration)],
  ["Young's interval", ({ outlook }) => estimated(outlook.youngSeconds, seconds)],
  ["Daly's interval", ({ outlook }) => estimated(outlook.dalySeconds, seconds)],
  ['Efficiency, restart', ({ outlook }) => estimated(outlook.checkpointEfficiency, share)],
  ['Efficiency, retry', ({ outlook }) => estimated(outlook.retryEfficiency, share)],
  ['Job uncorrupted', ({ outlook }) => estimated(outlook.uncorruptedChance, share)],
];

/** The mean time to each kind of event, in one unit and in the whole machine. */
export const MEAN_TIMES: readonly Column[] = ['Unit', 'Machine'].flatMap((scope) =>
  RATED_OUTCOMES.map(
    (outcome, at): Column => [
      `${scope}: ${['silent', 'detected', 'false alarm'][at]}`,
      ({ fit, assumptions }) =>
        estimated(meanHours(fit[outcome], scope === 'Unit' ? 1 : assumptions.scenario.units), duration),
    ],
  ),
);

export const KNOWN_MACHINES: readonly Column[] = MACHINES.map(({ title, units }) => [
  `${title}: ${significant(units)} units`,
  ({ fit, assumptions }) =>
    estimated(machineOutlook(fit, { ...assumptions.scenario, units }).availability, share),
]);

export function forecastTable(forecasts: readonly Forecast[], columns: readonly Column[]): Table {
  return {
    header: ['Unit', ...columns.map(([title]) => title)],
    rows: forecasts.map((forecast) => [forecast.label, ...columns.map(([, cell]) => cell(forecast))]),
  };
}

export function choiceTable(choices: readonly Choice[]): Table {
  return {
    header: ['Circuit', 'Checkers measured', 'Cheapest that meets the target', 'Checker area'],
    rows: choices.map(({ family, candidates, cheapest }) => [
      family,
      String(candidates.length),
      cheapest?.subject?.protection ?? 'not one',
      cheapest ? OVERHEAD[1](cheapest) : NOTHING,
    ]),
  };
}
