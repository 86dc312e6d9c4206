import type { Canvas, Polyline } from './canvas.ts';
import { ABSENT, INK, mix, OPAQUE, PAPER, RULE } from './colours.ts';
import { sampleRow, type TriangleValues } from './coverage.ts';
import { drawBottomAxis, drawSideAxis, labelStyle, MARGIN } from './page.ts';
import { rimOf } from './rim.ts';
import { type Interval, linearTicks, typeset } from './ticks.ts';
import type { View } from './view.ts';

function colourRow(
  line: Float64Array,
  owners: Int32Array,
  table: Int32Array,
  low: number,
  high: number,
  colours: Int32Array,
): void {
  const scale = table.length / (high / 2 - low / 2);
  for (let i = 0; i < line.length; i++) {
    const level = (line[i] / 2 - low / 2) * scale;
    if (Number.isNaN(level)) colours[i] = owners[i] === 0 ? PAPER : ABSENT;
    else colours[i] = table[Math.min(table.length - 1, Math.max(0, level)) | 0];
  }
}

function lightRow(colours: Int32Array, light: Float32Array): void {
  for (let i = 0; i < colours.length; i++) {
    if (light[i] > 0) colours[i] = mix(colours[i], light[i] < 1 ? OPAQUE : PAPER, Math.abs(light[i] - 1));
  }
}

/** Writes the means of the squares of `density` by `density` samples in a band that is one pixel high. */
function averageBand(band: Int32Array, density: number, pixels: Int32Array): void {
  const columns = band.length / density;
  const share = 1 / density ** 2;
  for (let pixel = 0; pixel < pixels.length; pixel++) {
    let redAndBlue = 0;
    let green = 0;
    for (let start = density * pixel; start < band.length; start += columns) {
      for (let at = start; at < start + density; at++) {
        redAndBlue += band[at] & 0xff00ff;
        green += (band[at] >> 8) & 0xff;
      }
    }
    const red = (redAndBlue & 0xffff) * share + 0.5;
    pixels[pixel] = OPAQUE | (((redAndBlue >> 16) * share + 0.5) << 16) | ((green * share + 0.5) << 8) | red;
  }
}

/** Colours the mesh, with `table` spread evenly over `range`. */
export function paint(
  canvas: Canvas,
  view: View,
  values: TriangleValues,
  table: Int32Array,
  [low, high]: Interval,
  light = view.light,
): void {
  const { coverage, density, skin } = view;
  const { area } = view.page;
  const { columns } = coverage;
  const line = new Float64Array(columns);
  const band = new Int32Array(density * columns);
  for (let y = 0; y < area.height; y++) {
    const start = (area.y + y) * canvas.width + area.x;
    const pixels = canvas.pixels.subarray(start, start + area.width);
    for (let k = 0, row = density * y; k < density; k++, row++) {
      const colours = density === 1 ? pixels : band.subarray(k * columns, (k + 1) * columns);
      sampleRow(coverage, skin.triangles, values, row, line);
      colourRow(line, coverage.owners.subarray(row * columns), table, low, high, colours);
      if (light) lightRow(colours, light.subarray(row * columns));
    }
    if (density > 1) averageBand(band, density, pixels);
  }
}

/** The edges of a plane mesh between the given pairs of vertices, on the page. */
export function edgeLines(view: View, pairs: Int32Array, places = view.skin.points): Polyline[] {
  const ends = new Float64Array(2 * pairs.length);
  for (let i = 0; i < ends.length; i++) ends[i] = places[2 * pairs[i >> 1] + (i & 1)];
  const page = view.project(ends);
  const lines: Polyline[] = [];
  for (let at = 0; at < page.length; at += 4) lines.push([page[at], page[at + 1], page[at + 2], page[at + 3]]);
  return lines;
}

/** The edge of a plane mesh. It covers the steps of the pixels, so the inside needs only one sample for each. */
export function drawOutline(canvas: Canvas, view: View): void {
  if (view.light) return;
  canvas.stroke(edgeLines(view, rimOf(view.mesh)), { colour: INK, width: Math.max(1.1, view.page.unit) });
}

/** Three short axes in the corner of a view of space. */
function drawTriad(canvas: Canvas, { camera, page }: View): void {
  const { unit, area } = page;
  const [x, y] = [(MARGIN + 8) * unit, area.y + area.height + 16 * unit];
  const tip = (axis: number, length: number) => [
    x + length * unit * camera[0][axis],
    y + length * unit * camera[1][axis],
  ];
  for (let axis = 0; axis < 3; axis++) {
    canvas.stroke([[x, y, ...tip(axis, 30)]], { colour: RULE, width: 1.5 * unit });
    const [column, row] = tip(axis, axis === 1 ? 46 : 40);
    canvas.text('xyz'[axis], column, row + 3 * unit, { ...labelStyle(unit), anchor: 0.5 });
  }
}

/** Rulers along a plane mesh, or the directions of space. */
export function drawBearings(canvas: Canvas, view: View): void {
  const { window, camera } = view;
  const { unit, area } = view.page;
  if (view.light) {
    drawTriad(canvas, view);
    return;
  }
  const across: Interval = [window.min[0], window.max[0]];
  const up: Interval = [camera[1][1] * window.max[1], camera[1][1] * window.min[1]];
  const ticks = ([from, to]: Interval, length: number) =>
    linearTicks([Math.min(from, to), Math.max(from, to)], Math.max(1.5, length / (110 * unit)));
  drawBottomAxis(canvas, unit, area, { ends: across, ...ticks(across, area.width) }, 10);
  drawSideAxis(canvas, unit, area, { ends: up, ...ticks(up, area.height) }, 10, -1);
}

/** What a reader must be told about a view that does not show the shape as it is. */
export function viewNote({ stretch, skin }: View): string | undefined {
  if (skin.isCut) return 'near corner cut away';
  if (stretch === 1) return undefined;
  return stretch > 1 ? `height stretched ×${typeset(stretch, 2)}` : `width stretched ×${typeset(1 / stretch, 2)}`;
}
