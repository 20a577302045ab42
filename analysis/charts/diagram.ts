import type { ChartArea, Chart as Drawing, Plugin } from 'chart.js';
import { rounded } from '../notation.js';
import type { Diagram, DiagramBlock } from './chart.js';
import { layerGraph, type Slot } from './layers.js';
import { cssFont, FAINT_INK, INK, shorten } from './style.js';

const BOX_HEIGHT = 36;
const ROW_PITCH = 56;
const WIDEST_BOX = 170;
const GAP = 16;
const PANEL_WIDTH = 190;
const PANEL_PITCH = 46;
const PANEL_TITLE_HEIGHT = 30;
const KEY_HEIGHT = 54;
const KEY_WIDTH = 240;
const KEY_STEPS = 24;
/** Ever darker, so that the order survives greyscale print and colour blindness. */
const HEAT = [
  [255, 255, 240],
  [254, 196, 79],
  [217, 95, 14],
  [102, 37, 6],
];

type Context = CanvasRenderingContext2D;

interface Place {
  readonly x: number;
  readonly top: number;
  readonly width: number;
}

function heat(share: number): string {
  const position = share * (HEAT.length - 1);
  const step = Math.min(Math.floor(position), HEAT.length - 2);
  const channels = HEAT[step].map((from, at) =>
    Math.round(from + (HEAT[step + 1][at] - from) * (position - step)),
  );
  return `rgb(${channels.join(',')})`;
}

export function diagramHeight({ blocks, links, aside }: Diagram): number {
  const asideHeight = aside ? panelHeight(aside.blocks) + 2 * GAP : 0;
  return Math.max(layerGraph(blocks.length, links).length * ROW_PITCH, asideHeight) + KEY_HEIGHT;
}

function panelHeight(blocks: readonly DiagramBlock[]): number {
  return PANEL_TITLE_HEIGHT + blocks.length * PANEL_PITCH;
}

function arrange(rows: readonly Slot[][], area: ChartArea): Map<Slot, Place> {
  const places = new Map<Slot, Place>();
  rows.forEach((row, depth) => {
    const boxes = row.filter(({ node }) => node !== undefined).length;
    const boxWidth = Math.min(WIDEST_BOX, (area.width - GAP * row.length) / Math.max(1, boxes));
    let left = area.left + (area.width - boxes * boxWidth - GAP * (row.length - 1)) / 2;
    for (const slot of row) {
      const width = slot.node === undefined ? 0 : boxWidth;
      places.set(slot, { x: left + width / 2, top: area.top + 8 + depth * ROW_PITCH, width });
      left += width + GAP;
    }
  });
  return places;
}

/** Leaves and enters each box on the side of the other, so that links fan out. */
function drawLink(context: Context, from: Place, to: Place): void {
  const towards = (own: Place, other: Place): number =>
    own.x + 0.4 * own.width * Math.tanh((other.x - own.x) / WIDEST_BOX);
  const [startX, endX] = [towards(from, to), towards(to, from)];
  const [startY, endY] = [from.top + BOX_HEIGHT, to.top - (to.width > 0 ? 5 : 0)];
  const middle = (startY + endY) / 2;
  context.beginPath();
  context.moveTo(startX, startY);
  context.bezierCurveTo(startX, middle, endX, middle, endX, endY);
  if (to.width === 0) context.lineTo(endX, to.top + BOX_HEIGHT);
  context.stroke();
  if (to.width === 0) return;
  context.beginPath();
  context.moveTo(endX, to.top);
  context.lineTo(endX - 3.5, to.top - 6);
  context.lineTo(endX + 3.5, to.top - 6);
  context.fill();
}

function drawBlock(context: Context, block: DiagramBlock, { x, top, width }: Place, most: number): void {
  const share = most > 0 ? block.value / most : 0;
  context.fillStyle = heat(share);
  context.fillRect(x - width / 2, top, width, BOX_HEIGHT);

  context.strokeRect(x - width / 2, top, width, BOX_HEIGHT);

  context.fillStyle = share > 0.62 ? 'white' : INK;
  context.font = cssFont(12);
  let letters = 40;
  while (letters > 4 && context.measureText(shorten(block.name, letters)).width > width - 8) letters--;
  context.fillText(shorten(block.name, letters), x, top + 11);
  context.font = cssFont(11);
  context.fillText(rounded(block.value), x, top + 26);
}

function drawFrame(
  context: Context,
  title: string,
  left: number,
  top: number,
  width: number,
  height: number,
): void {
  context.setLineDash([4, 3]);
  context.strokeRect(left, top, width, height);
  context.setLineDash([]);
  context.fillStyle = INK;
  context.font = cssFont(12);
  context.fillText(title, left + width / 2, top + PANEL_TITLE_HEIGHT / 2);
}

function drawPanel(
  context: Context,
  aside: NonNullable<Diagram['aside']>,
  most: number,
  area: ChartArea,
): void {
  const height = panelHeight(aside.blocks);
  const left = area.right - PANEL_WIDTH;
  const top = area.top + (area.height - KEY_HEIGHT - height) / 2;
  drawFrame(context, aside.title, left, top, PANEL_WIDTH, height);
  aside.blocks.forEach((block, at) => {
    const place = {
      x: left + PANEL_WIDTH / 2,
      top: top + PANEL_TITLE_HEIGHT + at * PANEL_PITCH,
      width: WIDEST_BOX,
    };
    drawBlock(context, block, place, most);
  });
}

function drawKey(context: Context, label: string, most: number, area: ChartArea): void {
  const left = area.left + (area.width - KEY_WIDTH) / 2;
  const top = area.bottom - KEY_HEIGHT + 8;
  const stepWidth = KEY_WIDTH / KEY_STEPS;
  for (let step = 0; step < KEY_STEPS; step++) {
    context.fillStyle = heat(step / (KEY_STEPS - 1));
    context.fillRect(left + step * stepWidth, top, KEY_WIDTH - step * stepWidth, 12);
  }
  context.strokeRect(left, top, KEY_WIDTH, 12);
  context.fillStyle = INK;
  context.font = cssFont(12);
  context.fillText(label, left + KEY_WIDTH / 2, top + 27);
  context.textAlign = 'right';
  context.fillText('0', left - 6, top + 6);
  context.textAlign = 'left';
  context.fillText(rounded(most), left + KEY_WIDTH + 6, top + 6);
}

/** Draws in the plot area of an otherwise empty chart, which brings the title and the note. */
export function blockDiagram({ blocks, links, aside, valueLabel }: Diagram): Plugin {
  const most = Math.max(0, ...[...blocks, ...(aside?.blocks ?? [])].map(({ value }) => value));
  return {
    id: 'diagram',
    afterDraw({ ctx: context, chartArea }: Drawing): void {
      const width = chartArea.width - (aside ? PANEL_WIDTH + GAP : 0);
      const places = arrange(layerGraph(blocks.length, links), { ...chartArea, width });
      context.save();
      context.textAlign = 'center';
      context.textBaseline = 'middle';
      context.lineWidth = 1;
      context.strokeStyle = FAINT_INK;
      for (const [slot, place] of places) {
        context.fillStyle = FAINT_INK;
        for (const parent of slot.parents) drawLink(context, places.get(parent) ?? place, place);
        if (slot.node !== undefined) drawBlock(context, blocks[slot.node], place, most);
      }
      if (aside) drawPanel(context, aside, most, chartArea);
      drawKey(context, valueLabel, most, chartArea);
      context.restore();
    },
  };
}
