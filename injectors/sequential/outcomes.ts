import { type BatchTally, type Injection, SEVERITIES } from '../engine.js';
import type { Reservoir } from '../reservoir.js';

/** Counts one run's outcomes, in whatever order they are decided. */
export class Outcomes {
  private readonly counts: Required<Omit<BatchTally, 'faultFreeAlarms'>>;
  private readonly sampledEscapes: Injection[] = [];

  constructor(
    sites: number,
    injectionsPerSite: number,
    window: number,
    private readonly reservoir: Reservoir,
  ) {
    this.counts = {
      injectionsPerSite,
      detected: new Uint32Array(sites),
      sdc: new Uint32Array(sites),
      falseAlarm: new Uint32Array(sites),
      latent: new Uint32Array(sites),
      firstWrong: new Int32Array(sites).fill(-1),
      firstEscape: new Int32Array(sites).fill(-1),
      detectedByOperation: new Uint32Array(injectionsPerSite),
      sdcByOperation: new Uint32Array(injectionsPerSite),
      falseAlarmByOperation: new Uint32Array(injectionsPerSite),
      sdcBySeverity: new Float64Array(SEVERITIES.length),
      sampledEscapes: this.sampledEscapes,
      detectionLatency: new Float64Array(window),
    };
  }

  detected(site: number, operation: number, latency: number): void {
    const { counts } = this;
    counts.detected[site]++;
    counts.detectedByOperation[this.sampleOf(operation)]++;
    counts.detectionLatency[latency]++;
    keepFirst(counts.firstWrong, site, operation);
  }

  escaped(site: number, operation: number, severity: number): void {
    const { counts } = this;
    counts.sdc[site]++;
    counts.sdcByOperation[this.sampleOf(operation)]++;
    counts.sdcBySeverity[severity]++;
    keepFirst(counts.firstWrong, site, operation);
    keepFirst(counts.firstEscape, site, operation);
    this.reservoir.offer(1, (slot) => {
      this.sampledEscapes[slot] = { site, operation };
    });
  }

  falseAlarm(site: number, operation: number): void {
    this.counts.falseAlarm[site]++;
    this.counts.falseAlarmByOperation[this.sampleOf(operation)]++;
  }

  latent(site: number): void {
    this.counts.latent[site]++;
  }

  tally(faultFreeAlarms: number): BatchTally {
    return { ...this.counts, faultFreeAlarms };
  }

  private sampleOf(operation: number): number {
    return this.counts.injectionsPerSite === 1 ? 0 : operation;
  }
}

function keepFirst(first: Int32Array, site: number, operation: number): void {
  if (first[site] < 0 || operation < first[site]) first[site] = operation;
}
