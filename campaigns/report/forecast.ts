import type { Estimate } from '../../analysis/coverage.js';
import { eventRange, machineOutlook, type Outlook } from '../../analysis/reliability/outlook.js';
import {
  exactly,
  FIT_HOURS,
  type OutcomeRates,
  ratesFromCoverage,
  scaled,
} from '../../analysis/reliability/rates.js';
import { meetsTargets, requiredCoverage } from '../../analysis/reliability/targets.js';
import type { Assumptions } from './assumptions.js';
import { groupsOf, type RatedSubject, ratedLabel } from './subjects.js';

/** `unproven`: the estimate meets the targets, but not the bad end of its interval with all latent upsets silent. */
export type Verdict = 'met' | 'unproven' | 'missed';

export interface Unit {
  readonly label: string;
  readonly fit: OutcomeRates;
  readonly latentFit: number;
  readonly coverage: Estimate | null;
  /** Absent for a unit that is described by numbers alone. */
  readonly subject?: RatedSubject;
}

/** One kind of unit in one machine. */
export interface Forecast extends Unit {
  readonly assumptions: Assumptions;
  readonly outlook: Outlook;
  /** With the unit's rates of wrong results and false alarms as they are. Null if no coverage is enough. */
  readonly requiredCoverage: number | null;
  readonly verdict: Verdict;
}

export function errorsPerHour({ sdc, detected }: OutcomeRates): number {
  return (sdc.value + detected.value) / FIT_HOURS;
}

export function statedUnit(label: string, rate: number, coverage: number): Unit {
  return {
    label,
    latentFit: 0,
    coverage: exactly(coverage),
    fit: ratesFromCoverage(rate, exactly(coverage), exactly(0)),
  };
}

export function measuredUnit(subject: RatedSubject): Unit {
  const { fit, latentFit, coverage } = subject.rating;
  return { label: ratedLabel(subject), fit, latentFit, coverage, subject };
}

/** The same coverage and share of false alarms, at another rate of wrong results. Needs a coverage. */
export function atRate(unit: Unit, rate: number): Unit {
  if (!unit.coverage) throw new Error(`${unit.label} has no coverage to apply to a rate.`);
  const own = errorsPerHour(unit.fit);
  const falseAlarms = scaled(unit.fit.falseAlarm, 1 / (own * FIT_HOURS));
  return {
    ...unit,
    fit: ratesFromCoverage(rate, unit.coverage, falseAlarms),
    latentFit: (unit.latentFit * rate) / own,
  };
}

export function forecast(unit: Unit, assumptions: Assumptions): Forecast {
  const { scenario, targets } = assumptions;
  const { estimate, most } = eventRange(unit.fit, scenario.units);
  const exposure = {
    errorsPerHour: scenario.units * errorsPerHour(unit.fit),
    falseAlarmsPerHour: (scenario.units * unit.fit.falseAlarm.value) / FIT_HOURS,
  };
  const worst = {
    ...most,
    silentPerHour: most.silentPerHour + (scenario.units * unit.latentFit) / FIT_HOURS,
  };
  // Rates that leave out a fault model are too low to prove anything.
  const proven = meetsTargets(worst, scenario, targets) && !unit.subject?.rating.missing.length;
  return {
    ...unit,
    assumptions,
    outlook: machineOutlook(unit.fit, scenario),
    requiredCoverage: requiredCoverage(exposure, scenario, targets),
    verdict: proven ? 'met' : meetsTargets(estimate, scenario, targets) ? 'unproven' : 'missed',
  };
}

/** The answer to "which checker should this unit have?" */
export interface Choice {
  readonly family: string;
  readonly candidates: readonly Forecast[];
  /** The least area that meets the targets, at the bad end of its interval too. */
  readonly cheapest?: Forecast;
}

/** One for each design, format and workload. A smaller format is no substitute for a better checker. */
export function choices(forecasts: readonly Forecast[]): Choice[] {
  const area = ({ subject }: Forecast): number => subject?.circuit.cost.area ?? 0;
  const measured = forecasts.filter(({ subject }) => subject);
  return groupsOf(measured, ({ subject }) => subject?.family ?? '').map((candidates) => ({
    family: candidates[0].subject?.family ?? '',
    candidates,
    cheapest: candidates.filter(({ verdict }) => verdict === 'met').sort((a, b) => area(a) - area(b))[0],
  }));
}
