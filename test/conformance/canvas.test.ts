import { createCanvas, loadImage } from '@napi-rs/canvas';
import { expect, it } from 'vitest';
import { renderChart } from '../../analysis/charts/render.js';
import { SAMPLE_CHARTS } from '../support/sample-charts.js';

const SIZE = 48;

/** The darkness of each cell of a coarse grid, which hides differences in anti-aliasing. */
async function darkness(content) {
  const context = createCanvas(SIZE * 16, SIZE * 16).getContext('2d');
  context.drawImage(await loadImage(Buffer.from(content)), 0, 0, SIZE * 16, SIZE * 16);
  const { data } = context.getImageData(0, 0, SIZE * 16, SIZE * 16);
  const cells = new Array(SIZE * SIZE).fill(0);
  for (let pixel = 0; pixel < data.length / 4; pixel++) {
    const cell = Math.floor(pixel / (SIZE * 256)) * SIZE + Math.floor((pixel % (SIZE * 16)) / 16);
    cells[cell] += 255 - data[4 * pixel + 1];
  }
  return cells;
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

it.each(Object.keys(SAMPLE_CHARTS))(
  'both canvas packages draw the same %s chart, as PNG and SVG',
  async (name) => {
    const pictures = [];
    for (const canvas of ['canvas', '@napi-rs/canvas']) {
      const { png, svg } = await renderChart(SAMPLE_CHARTS[name], canvas);
      expect(png.readUInt32BE(16)).toBeGreaterThan(2000);
      expect(svg).not.toMatch(/<text|<image/);
      pictures.push(await darkness(png), await darkness(svg));
    }
    const [first, ...others] = pictures;
    expect(sum(first) / (255 * 256 * SIZE * SIZE)).toBeGreaterThan(0.01);
    for (const other of others) {
      expect(sum(other.map((cell, at) => Math.abs(cell - first[at]))) / sum(first)).toBeLessThan(0.25);
    }
  },
);
