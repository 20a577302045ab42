import { type EventRates, type Recovery, unavailability } from './availability.js';
import { nonNegative, positive, share } from './ranges.js';

// The models run backwards: from what a machine must achieve to what its checker must catch.

/** Every target that is given must be met. */
export interface Targets {
  readonly availability?: number;
  readonly silentMttfHours?: number;
}

/** What a machine suffers whatever the coverage is. */
export interface Exposure {
  /** Wrong results, detected or not. */
  readonly errorsPerHour: number;
  readonly falseAlarmsPerHour: number;
}

export function meetsTargets(events: EventRates, recovery: Recovery, targets: Targets): boolean {
  const available = unavailability(events, recovery) <= 1 - (targets.availability ?? 0);
  return available && events.silentPerHour * (targets.silentMttfHours ?? 0) <= 1;
}

/** The least coverage that meets the targets, or null if none does: rollbacks alone may cost too much. */
export function requiredCoverage(exposure: Exposure, recovery: Recovery, targets: Targets): number | null {
  const errors = nonNegative('The failure rate', exposure.errorsPerHour);
  const falseAlarms = nonNegative('The false-alarm rate', exposure.falseAlarmsPerHour);
  const rollbackHours = 1 / positive('The recovery rate', recovery.recoveryPerHour);
  const target = share('The target availability', targets.availability ?? 0);
  const mttf = nonNegative('The target MTTF', targets.silentMttfHours ?? 0);

  // Hours lost for each hour up are linear in the share that escapes: they rise by `slope` from a perfect checker's.
  const spare = (1 - target) / target - (errors + falseAlarms) * rollbackHours;
  const slope = errors * (nonNegative('The time lost to an escape', recovery.escapeHours) - rollbackHours);
  const mostEscaping = Math.min(1, 1 / (errors * mttf));
  if (slope * mostEscaping <= spare) return 1 - mostEscaping;
  return spare >= 0 ? 1 - spare / slope : null;
}
