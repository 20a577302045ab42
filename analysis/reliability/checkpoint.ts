import type { EventRates } from './availability.js';
import { nonNegative, positive, share } from './ranges.js';

// Checkpoint and restart under exponential interrupts, after Young (1974) and Daly (2006).

export const SECONDS_PER_HOUR = 3600;

export interface Checkpointing {
  /** δ: the time to write one checkpoint. */
  readonly checkpointSeconds: number;
  /** R: the time to come back from one. */
  readonly restartSeconds: number;
  /** Interrupts from the rest of the machine: memory, network, power. */
  readonly otherInterruptsPerHour: number;
}

export interface Retry {
  /** How long the machine waits while one instruction runs again. */
  readonly retrySeconds: number;
  /** The share of alarms that a retry clears. The others restart from a checkpoint. */
  readonly retrySuccess: number;
}

export interface RecoveryPlan {
  /** Between restarts. This and the intervals are infinite when nothing interrupts. */
  readonly mtbfSeconds: number;
  readonly youngSeconds: number;
  readonly dalySeconds: number;
  /** Useful work as a share of wall-clock time, at Daly's interval. */
  readonly efficiency: number;
}

/** Young's first-order optimum for the work between checkpoints: √(2δM). */
export function youngIntervalSeconds(checkpointSeconds: number, mtbfSeconds: number): number {
  if (mtbfSeconds !== Number.POSITIVE_INFINITY) positive('The MTBF', mtbfSeconds);
  return Math.sqrt(2 * positive('The checkpoint time', checkpointSeconds) * mtbfSeconds);
}

/** Daly's higher-order optimum, which still holds when a checkpoint takes much of the MTBF. */
export function dalyIntervalSeconds(checkpointSeconds: number, mtbfSeconds: number): number {
  const young = youngIntervalSeconds(checkpointSeconds, mtbfSeconds);
  const ratio = checkpointSeconds / (2 * mtbfSeconds);
  return ratio >= 1 ? mtbfSeconds : young * (1 + Math.sqrt(ratio) / 3 + ratio / 9) - checkpointSeconds;
}

/**
 * τ / (M · e^(R/M) · (e^((τ+δ)/M) − 1)), which counts interrupts during checkpoints and restarts too.
 * `expm1` keeps the digits that e^x − 1 loses at a long MTBF.
 */
export function checkpointEfficiency(
  intervalSeconds: number,
  mtbfSeconds: number,
  { checkpointSeconds, restartSeconds }: Omit<Checkpointing, 'otherInterruptsPerHour'>,
): number {
  const restarts = Math.exp(nonNegative('The restart time', restartSeconds) / mtbfSeconds);
  return (
    intervalSeconds /
    (mtbfSeconds * restarts * Math.expm1((intervalSeconds + checkpointSeconds) / mtbfSeconds))
  );
}

/** Every alarm restarts the job from its last checkpoint. */
export function checkpointPlan(alarmsPerHour: number, costs: Checkpointing): RecoveryPlan {
  const interruptsPerHour =
    nonNegative('The alarm rate', alarmsPerHour) +
    nonNegative('The rate of other interrupts', costs.otherInterruptsPerHour);
  const mtbfSeconds = SECONDS_PER_HOUR / interruptsPerHour;
  const dalySeconds = dalyIntervalSeconds(costs.checkpointSeconds, mtbfSeconds);
  return {
    mtbfSeconds,
    youngSeconds: youngIntervalSeconds(costs.checkpointSeconds, mtbfSeconds),
    dalySeconds,
    efficiency: Number.isFinite(dalySeconds) ? checkpointEfficiency(dalySeconds, mtbfSeconds, costs) : 1,
  };
}

/** Every alarm stalls the machine for one retry, and only the retries that fail restart the job. */
export function retryPlan(alarmsPerHour: number, retry: Retry, costs: Checkpointing): RecoveryPlan {
  const plan = checkpointPlan(alarmsPerHour * (1 - share('The retry success', retry.retrySuccess)), costs);
  const stalled = (alarmsPerHour * nonNegative('The retry time', retry.retrySeconds)) / SECONDS_PER_HOUR;
  return { ...plan, efficiency: plan.efficiency / (1 + stalled) };
}

/** Only the work that is kept counts towards `jobHours`: a restart discards corruption with the rest. */
export function uncorruptedChance({ silentPerHour }: EventRates, jobHours: number): number {
  return Math.exp(
    -nonNegative('The silent-error rate', silentPerHour) * nonNegative('The job length', jobHours),
  );
}
