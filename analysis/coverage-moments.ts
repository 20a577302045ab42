// Injections that share an operation share its data, so they are not independent. Every interval therefore
// takes whole operations as its sample, and needs only these sums of them.

export const SHARES = ['sdc', 'detected', 'false_alarm', 'alarm'] as const;
/** A kind of outcome, as a share of all injections. `alarm` is detections and false alarms together. */
export type Share = (typeof SHARES)[number];

const RATIOS = ['coverage', ...SHARES] as const;

const TERMS = ['withX', 'withY', 'x', 'y', 'xx', 'xy', 'yy', 'xxx', 'xxy', 'xyy', 'yyy'] as const;

/**
 * For a ratio Σx / Σ(x + y): the sums over samples of x, y and their products, and how many samples
 * had any x and any y.
 */
export type RatioSums = Readonly<Record<(typeof TERMS)[number], bigint>>;

/** Whole numbers that only add, so that neither order nor size can change a campaign's statistics. */
export type Moments = Readonly<Record<(typeof RATIOS)[number], RatioSums>>;

/** The part of a batch's tally that the statistics read. */
export interface OperationCounts {
  readonly injectionsPerSite: number;
  /** Only its length, the number of sites, is read. */
  readonly sdc: ArrayLike<number>;
  readonly detectedByOperation: ArrayLike<number>;
  readonly sdcByOperation: ArrayLike<number>;
  readonly falseAlarmByOperation: ArrayLike<number>;
}

export const NO_MOMENTS: Moments = momentsFrom(() => 0n);

/**
 * The sums for one batch. Where neighbouring operations are related, as the cycles of a circuit with state
 * are, a run of `operationsPerSample` is one sample; Infinity makes the batch one.
 */
export function momentsOf(tally: OperationCounts, operationsPerSample = 1): Moments {
  const operations = tally.sdcByOperation.length;
  const length = Math.min(operationsPerSample, operations);
  const [detected, sdc, falseAlarm] = [
    tally.detectedByOperation,
    tally.sdcByOperation,
    tally.falseAlarmByOperation,
  ].map((counts) => sumRuns(counts, length));
  const injectionsBefore = (sample: number): number =>
    tally.sdc.length *
    Math.round((tally.injectionsPerSite * Math.min(sample * length, operations)) / operations);
  const injections = sdc.map((_, sample) => injectionsBefore(sample + 1) - injectionsBefore(sample));
  const shareOf = (counts: readonly number[]): RatioSums =>
    ratioSums(
      counts,
      counts.map((count, sample) => injections[sample] - count),
    );
  return {
    coverage: ratioSums(detected, sdc),
    sdc: shareOf(sdc),
    detected: shareOf(detected),
    false_alarm: shareOf(falseAlarm),
    alarm: shareOf(detected.map((count, sample) => count + falseAlarm[sample])),
  };
}

export function addMoments(first: Moments, second: Moments): Moments {
  return momentsFrom((ratio, term) => first[ratio][term] + second[ratio][term]);
}

/** JSON, with the sums as strings since they pass 2^53. Equal moments give equal text. */
export function serializeMoments(moments: Moments): string {
  return JSON.stringify(moments, (_, value) => (typeof value === 'bigint' ? String(value) : value));
}

export function parseMoments(text: string): Moments {
  const stored = JSON.parse(text);
  return momentsFrom((ratio, term) => BigInt(stored[ratio][term]));
}

function momentsFrom(sum: (ratio: keyof Moments, term: keyof RatioSums) => bigint): Moments {
  const sums = (ratio: keyof Moments): unknown =>
    Object.fromEntries(TERMS.map((term) => [term, sum(ratio, term)]));
  return Object.fromEntries(RATIOS.map((ratio) => [ratio, sums(ratio)])) as Moments;
}

function sumRuns(counts: ArrayLike<number>, length: number): number[] {
  const sums: number[] = [];
  for (let index = 0; index < counts.length; index++) {
    if (index % length === 0) sums.push(0);
    sums[sums.length - 1] += counts[index];
  }
  return sums;
}

function ratioSums(xs: readonly number[], ys: readonly number[]): RatioSums {
  const largest = xs.reduce((most, x, sample) => Math.max(most, x, Math.abs(ys[sample])), 1);
  // Doubles are far faster than BigInt, and add this many cubes without rounding.
  const exactRun = Math.floor(Number.MAX_SAFE_INTEGER / largest ** 3);
  const one: readonly number[] = xs.map(() => 1);
  const sum = (a: readonly number[], b = one, c = one): bigint => {
    if (exactRun === 0) return a.reduce((all, _, i) => all + BigInt(a[i]) * BigInt(b[i]) * BigInt(c[i]), 0n);
    let total = 0n;
    for (let start = 0; start < a.length; start += exactRun) {
      let part = 0;
      for (let i = start; i < Math.min(start + exactRun, a.length); i++) part += a[i] * b[i] * c[i];
      total += BigInt(part);
    }
    return total;
  };
  return {
    withX: BigInt(xs.filter((x) => x > 0).length),
    withY: BigInt(ys.filter((y) => y > 0).length),
    x: sum(xs),
    y: sum(ys),
    xx: sum(xs, xs),
    xy: sum(xs, ys),
    yy: sum(ys, ys),
    xxx: sum(xs, xs, xs),
    xxy: sum(xs, xs, ys),
    xyy: sum(xs, ys, ys),
    yyy: sum(ys, ys, ys),
  };
}
