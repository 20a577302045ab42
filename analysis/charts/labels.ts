import type { Chart as Drawing, Plugin } from 'chart.js';
import { isDrawable } from './axes.js';
import type { PointChart } from './chart.js';
import { cssFont, FAINT_INK, shorten, stroke } from './style.js';

const SIZE = 11;
const LONGEST_LABEL = 40;
const MARKER_RADIUS = 6;
const DISTANCES = [8, 20, 34, 50, 70, 95, 125];
/** In twelfths of a turn, the sides first: whiskers run up and down. */
const DIRECTIONS = [0, 6, 11, 1, 7, 5, 10, 2, 8, 4, 9, 3].map((step) => (step * Math.PI) / 6);

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export interface Anchor {
  readonly x: number;
  readonly y: number;
  /** Of its label; zero for a point that has none and is only to be avoided. */
  readonly width: number;
}

function area(box: Box): number {
  return Math.max(0, box.right - box.left) * Math.max(0, box.bottom - box.top);
}

export function overlap(a: Box, b: Box): number {
  return area({
    left: Math.max(a.left, b.left),
    top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right),
    bottom: Math.min(a.bottom, b.bottom),
  });
}

function boxAround(x: number, y: number, halfWidth: number, halfHeight: number): Box {
  return { left: x - halfWidth, top: y - halfHeight, right: x + halfWidth, bottom: y + halfHeight };
}

function candidates({ x, y, width }: Anchor): Box[] {
  const [halfWidth, halfHeight] = [width / 2 + 1, SIZE / 2 + 1];
  return DISTANCES.flatMap((distance) =>
    DIRECTIONS.map((angle) => {
      const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
      const side = Math.abs(dx) < 0.1 ? 0 : Math.sign(dx);
      return boxAround(
        x + dx * distance + side * halfWidth,
        y + dy * (distance + halfHeight),
        halfWidth,
        halfHeight,
      );
    }),
  );
}

/** Gives each label, in turn, the nearest place in the plot that hides no marker and no earlier label. */
export function placeLabels(anchors: readonly Anchor[], plot: Box): (Box | undefined)[] {
  const taken = anchors.map(({ x, y }) => boxAround(x, y, MARKER_RADIUS, MARKER_RADIUS));
  const harm = (box: Box): number =>
    Math.round(taken.reduce((sum, other) => sum + overlap(box, other), 4 * (area(box) - overlap(box, plot))));
  return anchors.map((anchor) => {
    if (anchor.width === 0) return undefined;
    const places = candidates(anchor);
    const harms = places.map(harm);
    const best = places[harms.indexOf(Math.min(...harms))];
    taken.push(best);
    return best;
  });
}

function drawLeader(context: CanvasRenderingContext2D, { x, y }: Anchor, box: Box): void {
  const toX = Math.min(box.right, Math.max(box.left, x));
  const toY = Math.min(box.bottom, Math.max(box.top, y));
  if (Math.hypot(toX - x, toY - y) < 2 * MARKER_RADIUS) return;
  context.beginPath();
  context.moveTo(x, y);
  context.lineTo(toX, toY);
  context.stroke();
}

export function pointLabels(chart: PointChart): Plugin {
  const points = chart.series
    .flatMap(({ points, colour }, index) =>
      points.map((point) => ({ ...point, colour: stroke(colour ?? index) })),
    )
    .filter(({ x, y }) => isDrawable(chart.x, x) && isDrawable(chart.y, y));
  const texts = points.map(({ label }) => shorten(label ?? '', LONGEST_LABEL));
  return {
    id: 'labels',
    afterDatasetsDraw({ ctx: context, scales, chartArea }: Drawing): void {
      context.save();
      context.font = cssFont(SIZE);
      context.textAlign = 'left';
      context.textBaseline = 'middle';

      context.strokeStyle = FAINT_INK;
      context.lineWidth = 0.5;
      const anchors = points.map(({ x, y }, index) => ({
        x: scales.x.getPixelForValue(x),
        y: scales.y.getPixelForValue(y),
        width: texts[index] ? context.measureText(texts[index]).width : 0,
      }));
      placeLabels(anchors, chartArea).forEach((box, index) => {
        if (!box) return;
        drawLeader(context, anchors[index], box);
        context.fillStyle = points[index].colour;
        context.fillText(texts[index], box.left + 1, (box.top + box.bottom) / 2);
      });
      context.restore();
    },
  };
}
