import { Canvas, type Polyline, type Raster, type Rect } from './canvas.ts';
import { type Colour, FAINT, INK, PAPER, SERIES_COLOURS, SOFT_INK, seriesColour } from './colours.ts';
import { layOutLegend } from './legend.ts';
import {
  type Axis,
  columnOf,
  drawBottomAxis,
  drawHeading,
  drawSideAxis,
  HEADING_HEIGHT,
  labelStyle,
  type PictureOptions,
  rowOf,
  unitFor,
} from './page.ts';
import { extentOf, type Interval, linearTicks, logarithmicTicks, shareOf, typeset, widened } from './ticks.ts';

/** One line or set of points in a plot. */
export interface Series {
  /** Series with a name are listed in the legend. */
  readonly name?: string;
  readonly x: ArrayLike<number>;
  /** A value that the axis cannot show, such as NaN, leaves a gap. */
  readonly y: ArrayLike<number>;
  /** By default short series have both. */
  readonly style?: 'line' | 'points' | 'both';
}

/** One axis of a plot. */
export interface AxisOptions {
  readonly label?: string;
  readonly logarithmic?: boolean;
  /** By default the axis shows all values. */
  readonly range?: Interval;
}

/** The options of `drawPlot`. */
export interface PlotOptions extends PictureOptions {
  readonly subtitle?: string;
  readonly time?: number;
  readonly x?: AxisOptions;
  readonly y?: AxisOptions;
  /** Dashed lines of these slopes, under the data. With two logarithmic axes they are orders of convergence. */
  readonly slopes?: readonly number[];
}

const NATURAL_WIDTH = 900;
const MOST_MARKED_POINTS = 24;

function coordinates(values: ArrayLike<number>, { logarithmic }: AxisOptions): ArrayLike<number> {
  return logarithmic ? Float64Array.from(values, Math.log10) : values;
}

function fitAxis(lists: readonly ArrayLike<number>[], options: AxisOptions, padding: number, count: number): Axis {
  const given = options.range && extentOf(coordinates(options.range, options));
  const [low, high] = widened(given ?? extentOf(...lists) ?? [0, 1]);
  const extra = padding * high - padding * low;
  const ends: Interval = [Math.max(low - extra, -Number.MAX_VALUE), Math.min(high + extra, Number.MAX_VALUE)];
  return { ends, ...(options.logarithmic ? logarithmicTicks : linearTicks)(ends, count) };
}

/** Lines that start under the leftmost data, and pass under all of them. They end where they would leave the plot. */
function referenceLines(series: readonly Series[], slopes: readonly number[]): (Series & { slope: number })[] {
  const across = extentOf(...series.map(({ x }) => x));
  const up = extentOf(...series.map(({ y }) => y));
  if (!across || !up) return [];
  const [width, height] = [across[1] - across[0], up[1] - up[0]];
  const points = series.flatMap(({ x, y }) => Array.from(x, (_, i) => [x[i], y[i]]));
  return slopes.map((slope) => {
    // All lines fan out from the corner towards which they fall.
    const start = slope < 0 ? across[1] : across[0];
    const run = (slope < 0 ? -1 : 1) * Math.min(0.45 * width, (0.6 * height) / Math.abs(slope) || Infinity);
    const near = points.filter(([x]) => Math.abs(x - start) <= Math.abs(run) + 0.2 * width);
    const base = (extentOf(near.map(([x, y]) => y - slope * (x - start)))?.[0] ?? up[0]) - 0.07 * height;
    return { slope, x: [start, start + run], y: [base, base + slope * run] };
  });
}

/** The unbroken stretches of a series, in pixels. */
function stretches({ x, y }: Series, across: Axis, up: Axis, area: Rect): Polyline[] {
  const lines: number[][] = [[]];
  for (let i = 0; i < x.length; i++) {
    const line = lines[lines.length - 1];
    const column = area.x + area.width * shareOf(x[i], across.ends);
    const row = area.y + area.height * (1 - shareOf(y[i], up.ends));
    if (!Number.isFinite(column + row)) {
      if (line.length > 0) lines.push([]);
    } else if (line.length === 0) line.push(column, row, column, row);
    else if (Math.abs(column - line[line.length - 2]) + Math.abs(row - line[line.length - 1]) > 0.25) {
      line.push(column, row);
    }
  }
  return lines;
}

function dashes([x0, y0, x1, y1]: Polyline, period: number): Polyline[] {
  const count = Math.min(500, Math.ceil(Math.hypot(x1 - x0, y1 - y0) / period));
  const at = (step: number): number[] => [x0 + ((x1 - x0) * step) / count, y0 + ((y1 - y0) * step) / count];
  return Array.from({ length: count }, (_, i) => [...at(i), ...at(i + 0.5)]);
}

/** Once the colours run out, they return with hollow marks. */
function drawMark(canvas: Canvas, unit: number, index: number, x: number, y: number, within?: Rect): void {
  const rings: [number, Colour][] = [
    [5.2, PAPER],
    [4, seriesColour(index)],
  ];
  if (index >= SERIES_COLOURS) rings.push([2.2, PAPER]);
  for (const [radius, colour] of rings) canvas.disk(x, y, radius * unit, colour, within);
}

function drawSeries(canvas: Canvas, unit: number, index: number, { style }: Series, lines: Polyline[], within?: Rect) {
  if (style !== 'points') canvas.stroke(lines, { colour: seriesColour(index), width: 2.2 * unit, within });
  if (style === 'line') return;
  for (const line of lines) {
    for (let i = 2; i < line.length; i += 2) drawMark(canvas, unit, index, line[i], line[i + 1], within);
  }
}

function drawAxes(canvas: Canvas, unit: number, area: Rect, across: Axis, up: Axis, { x, y }: PlotOptions): void {
  const weight = Math.ceil(unit - 0.5);
  for (const { value, label } of across.ticks) {
    if (label) canvas.fill({ ...area, x: columnOf(value, across, area), width: weight }, FAINT);
  }
  for (const { value, label } of up.ticks) {
    if (label) canvas.fill({ ...area, y: rowOf(value, up, area), height: weight }, FAINT);
  }
  drawBottomAxis(canvas, unit, area, across, 0);
  drawSideAxis(canvas, unit, area, up, 0, -1);
  const style = { size: Math.round(14 * unit), colour: INK, anchor: 0.5 };
  canvas.text(x?.label ?? '', area.x + area.width / 2, area.y + area.height + 44 * unit, {
    ...style,
    room: area.width,
  });
  canvas.text(y?.label ?? '', 26 * unit, area.y + area.height / 2, { ...style, room: area.height, upright: true });
}

/** A line plot. */
export function drawPlot(data: readonly Series[], options: PlotOptions = {}): Raster {
  const { title = '', subtitle, time, width = NATURAL_WIDTH, x = {}, y = {}, slopes = [] } = options;
  const unit = unitFor(width, NATURAL_WIDTH);
  const series = data.map(
    (one): Series => ({
      name: one.name,
      x: coordinates(one.x, x),
      y: coordinates(one.y, y),
      style: one.style ?? (one.x.length <= MOST_MARKED_POINTS ? 'both' : 'line'),
    }),
  );
  const entries = series.map((one, i) => ({
    name: one.name ?? '',
    drawSample(canvas: Canvas, column: number, row: number) {
      if (one.style !== 'points') {
        drawSeries(canvas, unit, i, { ...one, style: 'line' }, [[column - 10 * unit, row, column + 10 * unit, row]]);
      }
      if (one.style !== 'line') drawMark(canvas, unit, i, column, row);
    },
  }));
  const named = entries.filter(({ name }) => name !== '');
  const legend = layOutLegend(named, width, unit);
  const [left, top, right, bottom] = [100, HEADING_HEIGHT, 36, 64].map((margin) => Math.round(margin * unit));
  const area = { x: left, y: top, width: width - left - right, height: Math.round(0.52 * width) };
  const canvas = new Canvas(width, top + area.height + bottom + legend.height);

  const references = referenceLines(series, slopes);
  const all = [...series, ...references];
  const padding = series.some(({ style }) => style !== 'line') ? 0.04 : 0;
  const across = fitAxis(
    all.map((one) => one.x),
    x,
    padding,
    Math.max(2, area.width / (100 * unit)),
  );
  const up = fitAxis(
    all.map((one) => one.y),
    y,
    0.05,
    Math.max(2, area.height / (70 * unit)),
  );
  drawHeading(canvas, unit, { title, time, details: [subtitle] });
  drawAxes(canvas, unit, area, across, up, options);
  for (const reference of references) {
    const line = stretches(reference, across, up, area)[0].slice(-4);
    if (line.length === 0) continue;
    canvas.stroke(dashes(line, 9 * unit), { colour: SOFT_INK, width: 1.3 * unit, within: area });
    const anchor = reference.slope < 0 ? 1 : 0;
    const style = { ...labelStyle(unit), anchor };
    canvas.text(`slope ${typeset(reference.slope)}`, line[2] + (anchor ? -4 : 4) * unit, line[3] + 11 * unit, style);
  }
  series.forEach((one, i) => {
    drawSeries(canvas, unit, i, one, stretches(one, across, up, area), area);
  });
  legend.draw(canvas, top + area.height + bottom);
  return canvas.raster;
}
