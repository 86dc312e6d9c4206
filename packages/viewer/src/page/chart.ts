import { extentOf, type Interval, linearTicks, widened } from '@partita/io/portable';
import { RULE, SOFT_INK } from './palette.ts';

export interface Line {
  readonly colour: string;
  readonly values: ArrayLike<number>;
}

export interface Chart {
  readonly x: ArrayLike<number>;
  readonly lines: readonly Line[];
  readonly range?: Interval;
  /** The index of the points that are marked. */
  readonly marked?: number;
  /** The free room above, on the right, below and on the left. */
  readonly padding: readonly number[];
}

export function nearestIndex(values: ArrayLike<number>, wanted: number): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (Math.abs(values[i] - wanted) < Math.abs(values[best] - wanted)) best = i;
  return best;
}

/** Draws lines over a grid, and gives the function from a place on the screen to its x. */
export function drawChart(pen: CanvasRenderingContext2D, chart: Chart): (pixel: number) => number {
  const { x, lines, marked, padding } = chart;
  const [top, right] = [padding[0] + 14, pen.canvas.clientWidth - padding[1] - 10];
  const bottom = pen.canvas.clientHeight - padding[2] - 20;
  const across = widened(extentOf(x) ?? [0, 1]);
  const [least, most] = widened(chart.range ?? extentOf(...lines.map(({ values }) => values)) ?? [0, 1]);
  const up: Interval = [least - (most - least) / 20, most + (most - least) / 20];
  const rungs = linearTicks(up, Math.max(3, (bottom - top) / 70));
  const left = padding[3] + 8 + Math.max(16, ...rungs.ticks.map(({ label = '' }) => pen.measureText(label).width));
  const toX = (value: number): number => left + ((right - left) * (value - across[0])) / (across[1] - across[0]);
  const toY = (value: number): number => bottom + ((top - bottom) * (value - up[0])) / (up[1] - up[0]);

  pen.textAlign = 'right';
  for (const { value, label = '' } of rungs.ticks) {
    Object.assign(pen, { fillStyle: RULE }).fillRect(left, Math.round(toY(value)), right - left, 1);
    Object.assign(pen, { fillStyle: SOFT_INK }).fillText(label, left - 7, toY(value) + 4);
  }
  const posts = linearTicks(across, Math.max(3, (right - left) / 80));
  pen.fillText(posts.note, right, bottom - 4);
  Object.assign(pen, { textAlign: 'left' }).fillText(rungs.note, left, top - 4);
  pen.textAlign = 'center';
  for (const { value, label = '' } of posts.ticks) pen.fillText(label, toX(value), bottom + 16);
  if (marked !== undefined) Object.assign(pen, { fillStyle: '#fff3' }).fillRect(toX(x[marked]), top, 1, bottom - top);

  pen.save();
  pen.beginPath();
  pen.rect(0, top - 4, right + 8, bottom - top + 8);
  pen.clip();
  for (const { colour, values } of lines) {
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 1.8 }).beginPath();
    for (let i = 0; i < x.length; i++) {
      pen[i > 0 && Number.isFinite(values[i - 1]) ? 'lineTo' : 'moveTo'](toX(x[i]), toY(values[i]));
    }
    pen.stroke();
    if (marked === undefined) continue;
    pen.beginPath();
    pen.arc(toX(x[marked]), toY(values[marked]), 3.2, 0, 2 * Math.PI);
    pen.fill();
  }
  pen.restore();
  return (pixel) => across[0] + ((pixel - left) / (right - left)) * (across[1] - across[0]);
}
