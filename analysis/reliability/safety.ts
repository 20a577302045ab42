// Hardware metrics in the style of ISO 26262-5, with "a wrong result leaves the unit unannounced"
// as the violation of the safety goal. A campaign cannot prove a fault safe, so each metric is a range.

/** The injections at one site. */
export interface SiteCounts {
  readonly masked: number;
  readonly detected: number;
  readonly sdc: number;
  readonly falseAlarm: number;
  readonly latent: number;
  /** Scales the site's raw upset rate: below 1 for a hardened flip-flop. */
  readonly upsetFactor: number;
}

/** Faults for a stuck-at campaign; injections, weighted by upset factor, for a transient one. */
export interface FaultClasses {
  /** Wrong with no alarm: single-point and residual faults. */
  readonly residual: number;
  /** Wrong, and always with the alarm. */
  readonly detected: number;
  /** Raised the alarm and was never wrong. */
  readonly announced: number;
  /** Transients that died out, at sites which other operations showed to be observable. */
  readonly vanished: number;
  /** Nothing is known: the site never showed at an output, or the upset was still held in state. */
  readonly unobserved: number;
}

export interface Bounds {
  /** With every unobserved fault counted against the design. This is the one to quote. */
  readonly worst: number;
  /** If every unobserved fault were proved safe. */
  readonly best: number;
}

export interface SafetyMetrics {
  readonly classes: FaultClasses;
  readonly total: number;
  /** detected / (detected + residual + unobserved). */
  readonly diagnosticCoverage: Bounds | null;
  /** 1 − (residual + unobserved) / total. */
  readonly spfm: Bounds | null;
  /** 1 − unobserved / (total − residual). Null for transients, which do not stay to become latent faults. */
  readonly lfm: Bounds | null;
}

type Tally = Record<keyof FaultClasses, number>;

function emptyTally(): Tally {
  return { residual: 0, detected: 0, announced: 0, vanished: 0, unobserved: 0 };
}

function classOf({ sdc, detected, falseAlarm }: SiteCounts): keyof FaultClasses {
  if (sdc > 0) return 'residual';
  if (detected > 0) return 'detected';
  return falseAlarm > 0 ? 'announced' : 'unobserved';
}

function metricsOf(classes: FaultClasses): SafetyMetrics {
  const { residual, detected, announced, vanished, unobserved } = classes;
  const total = residual + detected + announced + vanished + unobserved;
  const wrong = detected + residual;
  return {
    classes,
    total,
    diagnosticCoverage: wrong > 0 ? { worst: detected / (wrong + unobserved), best: detected / wrong } : null,
    spfm: total > 0 ? { worst: 1 - (residual + unobserved) / total, best: 1 - residual / total } : null,
    lfm: null,
  };
}

/** A permanent fault meets every operation in time, so one silent error makes the whole fault residual. */
export function permanentFaultMetrics(sites: readonly SiteCounts[]): SafetyMetrics {
  const classes = emptyTally();
  for (const site of sites) classes[classOf(site)]++;
  const metrics = metricsOf(classes);
  const rest = metrics.total - classes.residual;
  return { ...metrics, lfm: rest > 0 ? { worst: 1 - classes.unobserved / rest, best: 1 } : null };
}

/** A transient meets one operation, so each injection is classed alone. */
export function transientFaultMetrics(sites: readonly SiteCounts[]): SafetyMetrics {
  const classes = emptyTally();
  for (const site of sites) {
    classes.residual += site.upsetFactor * site.sdc;
    classes.detected += site.upsetFactor * site.detected;
    classes.announced += site.upsetFactor * site.falseAlarm;
    classes.unobserved += site.upsetFactor * site.latent;
    classes[classOf(site) === 'unobserved' ? 'unobserved' : 'vanished'] += site.upsetFactor * site.masked;
  }
  return metricsOf(classes);
}
