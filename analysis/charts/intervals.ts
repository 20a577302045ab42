import type { Chart as Drawing, Plugin, Scale } from 'chart.js';
import { isDrawable } from './axes.js';
import type { BarChart, PointChart, PointSeries } from './chart.js';
import { INK, stroke } from './style.js';

const CAP = 3.5;
const BAND_OPACITY = '30';
type Position = readonly [x: number, y: number];

/** An interval may run past its axis, to zero on a log scale or to infinity. */
function pixelWithin(scale: Scale, value: number): number {
  return scale.getPixelForValue(Math.min(scale.max, Math.max(scale.min, value)));
}

function drawWhisker(context: CanvasRenderingContext2D, ends: readonly Position[], colour: string): void {
  const upright = ends[0][0] === ends[1][0];
  context.save();
  context.beginPath();
  context.moveTo(...ends[0]);
  context.lineTo(...ends[1]);
  for (const [x, y] of ends) {
    context.moveTo(upright ? x - CAP : x, upright ? y : y - CAP);
    context.lineTo(upright ? x + CAP : x, upright ? y : y + CAP);
  }
  // A white edge keeps it visible on a dark bar.
  for (const [style, width] of [
    ['white', 2.4],
    [colour, 1.2],
  ] as const) {
    context.strokeStyle = style;
    context.lineWidth = width;
    context.stroke();
  }
  context.restore();
}

function intervalEnds(drawing: Drawing, chart: PointChart, series: PointSeries): Position[][] {
  return series.points.flatMap(({ x, low, high }) => {
    if (low === undefined || high === undefined || !isDrawable(chart.x, x)) return [];
    const across = pixelWithin(drawing.scales.x, x);
    return [[low, high].map((end): Position => [across, pixelWithin(drawing.scales.y, end)])];
  });
}

function drawBand(context: CanvasRenderingContext2D, ends: readonly Position[][], colour: string): void {
  const outline = [...ends.map(([low]) => low), ...ends.map(([, high]) => high).reverse()];
  if (outline.length === 0) return;
  context.save();
  context.fillStyle = colour + BAND_OPACITY;
  context.beginPath();
  context.moveTo(...outline[0]);
  for (const corner of outline) context.lineTo(...corner);
  context.fill();
  context.restore();
}

export function pointIntervals(chart: PointChart): Plugin {
  return {
    id: 'intervals',
    beforeDatasetsDraw(drawing: Drawing): void {
      chart.series.forEach((series, index) => {
        const colour = stroke(series.colour ?? index);
        const ends = intervalEnds(drawing, chart, series);
        if (chart.kind === 'line') drawBand(drawing.ctx, ends, colour);
        else for (const pair of ends) drawWhisker(drawing.ctx, pair, colour);
      });
    },
  };
}

export function barIntervals(chart: BarChart): Plugin {
  return {
    id: 'intervals',
    afterDatasetsDraw(drawing: Drawing): void {
      const scale = drawing.scales[chart.horizontal ? 'x' : 'y'];
      chart.series.forEach((series, index) => {
        series.intervals?.forEach((interval, category) => {
          if (!interval) return;
          const bar = drawing.getDatasetMeta(index).data[category];
          const pixels = interval.map((end) => pixelWithin(scale, end));
          const ends = pixels.map((end): Position => (chart.horizontal ? [end, bar.y] : [bar.x, end]));
          if (pixels[0] !== pixels[1]) drawWhisker(drawing.ctx, ends, INK);
        });
      });
    },
  };
}
