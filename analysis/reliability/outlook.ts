import type { Estimate } from '../coverage.js';
import { availability, type EventRates, mttfHours, type Recovery, unavailability } from './availability.js';
import {
  type Checkpointing,
  checkpointPlan,
  type Retry,
  retryPlan,
  uncorruptedChance,
} from './checkpoint.js';
import { positive } from './ranges.js';
import { FIT_HOURS, type OutcomeRates, scaled, summed } from './rates.js';

/** A machine and the way that it recovers. */
export interface Scenario extends Recovery, Checkpointing, Retry {
  readonly units: number;
  readonly jobHours: number;
}

/** What a machine can expect. Every figure carries the interval of the rates behind it. */
export interface Outlook {
  readonly availability: Estimate;
  readonly unavailability: Estimate;
  readonly silentMttfHours: Estimate;
  readonly hoursBetweenAlarms: Estimate;
  readonly youngSeconds: Estimate;
  readonly dalySeconds: Estimate;
  readonly checkpointEfficiency: Estimate;
  readonly retryEfficiency: Estimate;
  readonly uncorruptedChance: Estimate;
}

/** A machine's events at the estimate, and with every rate at the low and at the high end of its interval. */
export interface EventRange {
  readonly estimate: EventRates;
  readonly fewest: EventRates;
  readonly most: EventRates;
}

export function eventRange(unitFit: OutcomeRates, units: number): EventRange {
  const perFit = positive('The number of units', units) / FIT_HOURS;
  const silent = scaled(unitFit.sdc, perFit);
  const alarms = scaled(summed([unitFit.detected, unitFit.falseAlarm]), perFit);
  const at = (end: number): EventRates => ({
    silentPerHour: silent.interval[end],
    alarmsPerHour: alarms.interval[end],
  });
  return {
    estimate: { silentPerHour: silent.value, alarmsPerHour: alarms.value },
    fewest: at(0),
    most: at(1),
  };
}

/** Carries the intervals through a figure that moves one way as events grow more frequent. */
export function carried(
  { estimate, fewest, most }: EventRange,
  figure: (events: EventRates) => number,
): Estimate {
  const values = [estimate, fewest, most].map((events) => figure(events));
  return { value: values[0], interval: [Math.min(...values), Math.max(...values)] };
}

export function machineOutlook(unitFit: OutcomeRates, scenario: Scenario): Outlook {
  const range = eventRange(unitFit, scenario.units);
  const ofAlarms = (figure: (alarmsPerHour: number) => number): Estimate =>
    carried(range, ({ alarmsPerHour }) => figure(alarmsPerHour));
  return {
    availability: carried(range, (events) => availability(events, scenario)),
    unavailability: carried(range, (events) => unavailability(events, scenario)),
    silentMttfHours: carried(range, ({ silentPerHour }) => mttfHours(silentPerHour)),
    hoursBetweenAlarms: ofAlarms(mttfHours),
    youngSeconds: ofAlarms((alarms) => checkpointPlan(alarms, scenario).youngSeconds),
    dalySeconds: ofAlarms((alarms) => checkpointPlan(alarms, scenario).dalySeconds),
    checkpointEfficiency: ofAlarms((alarms) => checkpointPlan(alarms, scenario).efficiency),
    retryEfficiency: ofAlarms((alarms) => retryPlan(alarms, scenario, scenario).efficiency),
    uncorruptedChance: carried(range, (events) => uncorruptedChance(events, scenario.jobHours)),
  };
}
