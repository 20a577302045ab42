import { InputError } from '../../core/errors.js';
import type { Assumptions } from './assumptions.js';
import { type Row, rowsOf } from './campaign-tables.js';
import { type Forecast, forecast, measuredUnit } from './forecast.js';
import type { Measurement } from './measurement.js';
import { isRated, type Subject, subjectsOf } from './subjects.js';

/** All that a report says, before it is put into words and pictures. */
export interface Findings {
  readonly assumptions: Assumptions;
  readonly subjects: readonly Subject[];
  readonly rows: readonly Row[];
  /** One for each subject that has failure rates. */
  readonly forecasts: readonly Forecast[];
  /** The unit whose inside is drawn. */
  readonly focus: Subject;
  /** What all subjects share, as a sentence: their labels leave it out. */
  readonly about: string;
}

function aboutAll(subjects: readonly Subject[]): string {
  const shared = (key: 'design' | 'format' | 'workload'): string | null => {
    const value = subjects[0].circuit[key];
    return subjects.every(({ circuit }) => circuit[key] === value) ? value : null;
  };
  const parts = (['design', 'format', 'workload'] as const).flatMap((key) =>
    shared(key)
      ? [`${key === 'design' && subjects[0].circuit.options.netlist ? 'netlist' : key} ${shared(key)}`]
      : [],
  );
  const sentence = parts.join(', ');
  return sentence && `${sentence[0].toUpperCase()}${sentence.slice(1)}.`;
}

/** The best unit that still has escapes to explain. A duplicate's are of little interest. */
function defaultFocus(subjects: readonly Subject[]): Subject {
  const leaking = subjects.filter(
    ({ circuit, measurements }) =>
      circuit.checker !== 'duplicate' && measurements.some(({ campaign }) => campaign.sdc > 0),
  );
  const best = leaking
    .filter(isRated)
    .sort((a, b) => (b.rating.coverage?.value ?? 0) - (a.rating.coverage?.value ?? 0));
  return best[0] ?? leaking.at(-1) ?? subjects[0];
}

export function gatherFindings(
  measurements: readonly Measurement[],
  assumptions: Assumptions,
  focusId?: number,
): Findings {
  const subjects = subjectsOf(measurements, assumptions.raw);
  const rows = rowsOf(subjects);
  const chosen = rows.find(({ measurement }) => measurement.campaign.id === focusId);
  if (focusId !== undefined && !chosen) {
    const ids = measurements
      .map(({ campaign }) => campaign.id)
      .slice(0, 20)
      .join(', ');
    throw new InputError(
      `--focus: the report has no campaign ${focusId}. Give the id of one, such as ${ids}.`,
    );
  }
  return {
    assumptions,
    subjects,
    rows,
    forecasts: subjects.filter(isRated).map((subject) => forecast(measuredUnit(subject), assumptions)),
    focus: chosen?.subject ?? defaultFocus(subjects),
    about: aboutAll(subjects),
  };
}
