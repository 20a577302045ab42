import type { FontSpec, PointStyle } from 'chart.js';
import { FONT_FAMILY } from './canvas.js';

export const INK = '#1a1a1a';
export const FAINT_INK = '#555555';
export const GRID = '#e4e4e4';

// Hues from Paul Tol's schemes for colour-blind readers. Lines also differ by marker, and the first
// six fills by lightness, so that both survive greyscale print.
const STROKES = ['#004488', '#bb5566', '#b8860b', '#117733', '#000000', '#6699cc', '#aa4499', '#777777'];
const FILLS = ['#004488', '#ddaa33', '#bb5566', '#e3e9f0', '#111111', '#6699cc', '#117733', '#ee99aa'];
// Seven markers against eight colours: no pair repeats within 56 series.
const MARKERS: readonly PointStyle[] = ['circle', 'rect', 'triangle', 'rectRot', 'crossRot', 'star', 'cross'];

export const stroke = (index: number): string => STROKES[index % STROKES.length];
export const fill = (index: number): string => FILLS[index % FILLS.length];
export const marker = (index: number): PointStyle => MARKERS[index % MARKERS.length];

export function font(size: number): Partial<FontSpec> {
  return { family: cssFamily(), size, weight: 'normal' };
}

export function cssFont(size: number): string {
  return `${size}px ${cssFamily()}`;
}

function cssFamily(): string {
  return `"${FONT_FAMILY}"`;
}

/** Cuts from the middle, since hierarchical names differ at their ends. */
export function shorten(text: string, length: number): string {
  const letters = [...text.replace(/\s+/g, ' ')];
  if (letters.length <= length) return letters.join('');
  const head = Math.floor((length - 1) / 2);
  return [...letters.slice(0, head), '…', ...letters.slice(head + 1 - length)].join('');
}

/** Breaks text at spaces into lines that `fits` accepts. */
export function wrap(text: string, fits: (line: string) => boolean): string[] {
  const lines: string[] = [];
  for (const word of text.split(/[ \t\r\n]+/)) {
    const last = lines.length - 1;
    if (last >= 0 && fits(`${lines[last]} ${word}`)) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}
