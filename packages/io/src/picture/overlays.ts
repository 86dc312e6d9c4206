import { boundingBox, type Mesh } from '@partita/mesh';
import type { Disk, Field, Overlays } from '@partita/physics';
import type { Canvas, Polyline } from './canvas.ts';
import { ABSENT, INK, PAPER } from './colours.ts';
import { along, magnitude } from './scalars.ts';
import { streamlines, type VectorGrid } from './streamlines.ts';
import { extentOf, roundNumber } from './ticks.ts';
import type { View } from './view.ts';

export type FlowStyle = 'streamlines' | 'arrows';

/** The share of a body's size that a small displacement is magnified to. */
const VISIBLE_DISPLACEMENT = 0.08;

/** 1 for a displacement that shows by itself, and otherwise a round factor that makes it show. */
export function magnificationFor(mesh: Mesh, displacement: Field): number {
  const { min, max } = boundingBox(mesh);
  const size = Math.max(...max.map((end, axis) => end - min[axis]));
  const factor = (VISIBLE_DISPLACEMENT * size) / (extentOf(magnitude(displacement).values.map(Math.abs))?.[1] ?? 0);
  return factor > 2 && factor < 1e15 ? roundNumber(factor) : 1;
}

/** The vertices of a deformed mesh. Where there is no displacement, they stay. */
export function displaced(mesh: Mesh, { values, components }: Field, magnification: number): Float64Array {
  const dimension = mesh.spaceDimension;
  return mesh.points.map((x, at) => {
    const axis = at % dimension;
    const shift = axis < components ? magnification * values[components * Math.floor(at / dimension) + axis] : 0;
    return Number.isFinite(shift) ? x + shift : x;
  });
}

/** Lines through the samples of a view, on the page. */
function onPage({ page: { area }, density }: View, lines: readonly Polyline[]): Polyline[] {
  return lines.map((line) => line.map((index, i) => (i % 2 === 0 ? area.x : area.y) + (index + 0.5) / density));
}

/** The two barbs of an arrow that points along (dx, dy). */
function arrowhead(x: number, y: number, dx: number, dy: number, size: number): Polyline {
  const scale = size / Math.hypot(dx, dy);
  const [u, v] = [scale * dx, scale * dy];
  return [x - u - v / 2, y - v + u / 2, x, y, x - u + v / 2, y - v - u / 2];
}

function streamlinesWithHeads(grid: VectorGrid, fastest: number, unit: number): Polyline[] {
  const lines = streamlines(grid, fastest, Math.max(9 * unit, Math.min(22 * unit, grid.rows / 10, grid.columns / 10)));
  const heads = lines.flatMap((line) => {
    const count = Math.ceil(line.length / 400);
    return Array.from({ length: count }, (_, k) => {
      const i = 2 * Math.floor(((k + 0.5) / count) * (line.length / 2));
      return arrowhead(line[i], line[i + 1], line[i] - line[i - 4], line[i + 1] - line[i - 3], 5.5 * unit);
    });
  });
  return [...lines, ...heads];
}

function arrows(grid: VectorGrid, fastest: number, unit: number): Polyline[] {
  const spacing = Math.max(10 * unit, Math.min(28 * unit, grid.rows / 5, grid.columns / 5));
  const places = (length: number): number[] => {
    const count = Math.max(1, Math.round(length / spacing));
    return Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * length) / count));
  };
  return places(grid.rows).flatMap((y) =>
    places(grid.columns).flatMap((x) => {
      const [dx, dy] = [grid.x, grid.y].map((part) => (0.55 * spacing * part[y * grid.columns + x]) / fastest);
      const half = Math.hypot(dx, dy);
      if (!(half > 0.6 * unit)) return [];
      return [[x - dx, y - dy, x + dx, y + dy], arrowhead(x + dx, y + dy, dx, dy, Math.min(half, 5 * unit))];
    }),
  );
}

function drawFlow(canvas: Canvas, view: View, flow: Field, style: FlowStyle): void {
  const { columns, rows } = view.coverage;
  const [right, down] = view.camera;
  const stretched = down.map((part) => part * view.stretch);
  const grid = { columns, rows, x: view.sample(along(flow, right)), y: view.sample(along(flow, stretched)) };
  const fastest = Math.max(...(extentOf(grid.x, grid.y) ?? [0]).map(Math.abs));
  const { unit } = view.page;
  const trace = style === 'arrows' || view.light ? arrows : streamlinesWithHeads;
  const lines = onPage(view, trace(grid, fastest, unit * view.density));
  canvas.stroke(lines, { colour: PAPER, onLight: INK, width: 1.1 * unit, opacity: 0.78 });
}

/** The level line by marching squares over the samples. It does not cross a silhouette. */
function drawContour(canvas: Canvas, view: View, { field, level }: NonNullable<Overlays['contour']>): void {
  const { columns, rows, depths } = view.coverage;
  const samples = view.sample(field);
  const segments: Polyline[] = [];
  for (let at = 0; at < columns * (rows - 1); at++) {
    const side = samples[at] > level;
    const below = at + columns;
    if (samples[at + 1] > level === side && samples[below] > level === side && samples[below + 1] > level === side) {
      continue;
    }
    const corners = [at, at + 1, below + 1, below];
    if ((at + 1) % columns === 0 || corners.some((corner) => Number.isNaN(samples[corner]))) continue;
    if (depths && corners.some((corner) => Math.abs(depths[corner] - depths[at]) > 8)) continue;
    segments.push(
      corners.flatMap((from, k) => {
        const to = corners[(k + 1) % 4];
        if (samples[from] > level === samples[to] > level) return [];
        const share = (level - samples[from]) / (samples[to] - samples[from]);
        const between = (a: number, b: number): number => a + share * (b - a);
        return [between(from % columns, to % columns), between(Math.floor(from / columns), Math.floor(to / columns))];
      }),
    );
  }
  const lines = onPage(view, segments);
  canvas.stroke(lines, { colour: PAPER, width: 4 * view.page.unit, opacity: 0.85 });
  canvas.stroke(lines, { colour: INK, width: 1.8 * view.page.unit });
}

/** A particle, with a radius that shows how far it has turned. */
function drawDisk(canvas: Canvas, view: View, { centre: [x, y], radius, angle }: Disk): void {
  const { unit, area } = view.page;
  const spoke = Array.from(view.project([x, y, x + radius * Math.cos(angle), y + radius * Math.sin(angle)]));
  const size = radius * view.scales[0];
  const weight = Math.min(1.5 * unit, size / 4);
  canvas.disk(spoke[0], spoke[1], size + weight / 2, INK, area);
  canvas.disk(spoke[0], spoke[1], size - weight / 2, ABSENT, area);
  canvas.stroke([spoke], { colour: INK, width: weight, within: area });
}

export function drawOverlays(canvas: Canvas, view: View, { flow, contour, disks = [] }: Overlays, style: FlowStyle) {
  if (flow) drawFlow(canvas, view, flow, style);
  if (contour) drawContour(canvas, view, contour);
  if (!view.light) for (const disk of disks) drawDisk(canvas, view, disk);
}
