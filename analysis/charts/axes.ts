import type { Scale, ScaleOptions, Tick } from 'chart.js';
import { scientific, significant } from '../notation.js';
import type { Axis } from './chart.js';
import { FAINT_INK, font, GRID, INK, shorten } from './style.js';

const MOST_LOG_TICKS = 9;
const LONGEST_CATEGORY = 48;
/** Enough for 99.999999999, and few enough to hide the noise of summed tick steps. */
const TICK_DIGITS = 12;

export function isDrawable(axis: Axis, value: number | null | undefined): value is number {
  return typeof value === 'number' && Number.isFinite(value) && (!axis.log || value > 0);
}

/**
 * A numeric axis that spans `values`, which include the ends of intervals. `inset` keeps the least of
 * them off the edge, where a marker would be cut and a bar would have no length.
 */
export function valueScale(
  axis: Axis,
  values: readonly (number | null | undefined)[],
  inset: boolean,
): ScaleOptions {
  const shown = values.filter((value) => isDrawable(axis, value));
  const least = shown.reduce((a, b) => Math.min(a, b), shown[0] ?? 1);
  const most = shown.reduce((a, b) => Math.max(a, b), shown[0] ?? 1);
  const base = { ...frame(axis.label), grid: { color: GRID } };
  if (!axis.log) {
    const ticks = { ...base.ticks, callback: tickText, maxTicksLimit: 9 };
    const room = inset && least > 0 ? Math.min(least, (most - least) / 40) : 0;
    const range = { min: axis.min, max: axis.max, suggestedMin: least - room, suggestedMax: most + room };
    return { ...base, ...range, type: 'linear', ticks };
  }
  const [low, high] = logRange(least, most, inset);
  const min = axis.min ?? low;
  const max = axis.max ?? high;
  return {
    ...base,
    type: 'logarithmic',
    min,
    max,
    ticks: { ...base.ticks, callback: tickText, autoSkip: false },
    afterBuildTicks: (scale: Scale): void => {
      scale.ticks = logTicks(min, max).map((value) => ({ value }));
    },
  };
}

export function categoryScale(label: string, categories: readonly string[]): ScaleOptions {
  const base = frame(label);
  return {
    ...base,
    type: 'category',
    labels: categories.map((category) => shorten(category, LONGEST_CATEGORY)),
    grid: { display: false },
    ticks: { ...base.ticks, autoSkip: false, maxRotation: 60 },
  };
}

interface Frame {
  readonly title: object;
  readonly border: object;
  readonly ticks: object;
}

function frame(label: string): Frame {
  return {
    title: { display: true, text: label, color: INK, font: font(13) },
    border: { color: FAINT_INK },
    ticks: { color: INK, font: font(12), maxRotation: 0 },
  };
}

/** One notation for a whole axis. */
function tickText(value: number | string, _index: number, ticks: Tick[]): string {
  const plain = ticks.every(({ value }) => value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e6));
  return (plain ? significant : scientific)(Number(value), TICK_DIGITS).replace('-', '−');
}

/** Round numbers from the decade below `min` to the one above `max`: 1, 2, 5 if the span is short. */
function roundNumbers(min: number, max: number): number[] {
  const steps = max / min > 200 ? [1] : max / min > 4 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 6, 8];
  const first = Math.floor(Math.log10(min)) - 1;
  const decades = Array.from({ length: Math.ceil(Math.log10(max)) - first + 2 }, (_, step) => first + step);
  return decades.flatMap((power) => steps.map((step) => Number(`${step}e${power}`)));
}

function logRange(least: number, most: number, inset: boolean): [number, number] {
  const marks = roundNumbers(least, most);
  const low = marks.findLast((mark) => (inset ? mark < least : mark <= least)) ?? least;
  return [low, marks.find((mark) => mark >= most && mark > low) ?? most];
}

function logTicks(min: number, max: number): number[] {
  const inside = roundNumbers(min, max).filter((mark) => mark >= min && mark <= max);
  const stride = Math.ceil(inside.length / MOST_LOG_TICKS);
  return inside.length < 2 ? [min, max] : inside.filter((_, index) => index % stride === 0);
}
