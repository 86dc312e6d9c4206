import { type Boundary, boundingBox, cellCount, facetSlots, type Mesh, vertexCount } from '@partita/mesh';
import { sharedEdges } from '../edges.ts';
import { Canvas, type Polyline, type Raster } from './canvas.ts';
import { ABSENT, type Colour, INK, mix, PAPER, seriesColour } from './colours.ts';
import { layOutLegend, swatch } from './legend.ts';
import { drawHeading, type PictureOptions } from './page.ts';
import { drawBearings, drawOutline, edgeLines, paint, viewNote } from './paint.ts';
import { drawPlot } from './plot.ts';
import { typeset } from './ticks.ts';
import { View } from './view.ts';

/** The options of `drawMesh`. */
export interface MeshPictureOptions extends PictureOptions {
  /** Whether a corner is cut out of a solid. By default it is. */
  readonly cutAway?: boolean;
}

const CELL_NAMES = ['points', 'segments', 'triangles', 'tetrahedra'];
/** Where cells are narrower than this many pixels on average, their edges would only make a grey blur. */
const FINEST_CELLS = 2;
const EDGE_LIGHT = 0.62;

/** Small groups are drawn last, so that they show where groups overlap. */
function largestFirst<Kind>(groups: readonly Kind[], size: (group: Kind) => number): [number, Kind][] {
  return [...groups.entries()].sort(([, a], [, b]) => size(b) - size(a));
}

/** For each triangle of the view, its place in the table of colours: none, the regions, then the boundaries. */
function groupOfTriangles({ mesh, skin }: View): Float64Array {
  const ofCells = new Float64Array(cellCount(mesh));
  for (const [i, { cells }] of largestFirst(mesh.regions, (region) => region.cells.length)) {
    for (let k = 0; k < cells.length; k++) ofCells[cells[k]] = 1 + i;
  }
  const { values } = skin.restrict({ name: 'region', location: 'cell', components: 1, values: ofCells });
  if (!skin.slots) return values;
  const triangleAt = new Map(Array.from(skin.slots, (slot, triangle) => [slot, triangle]));
  for (const [i, { facets }] of largestFirst(mesh.boundaries, (boundary) => boundary.facets.length)) {
    for (const slot of facetSlots(mesh, facets)) {
      const triangle = triangleAt.get(slot);
      if (triangle !== undefined) values[triangle] = 1 + mesh.regions.length + i;
    }
  }
  return values;
}

/** The light of a view of space, darkened where one cell meets another. */
function lightWithEdges({ coverage: { columns, owners }, skin: { cellOf } }: View, light: Float32Array): Float32Array {
  const cellAt = (at: number): number => (cellOf ? cellOf[owners[at] - 1] : owners[at]);
  return light.map((value, at) =>
    value > 0 && (cellAt(at) !== cellAt(at + 1) || cellAt(at) !== cellAt(at + columns)) ? EDGE_LIGHT * value : value,
  );
}

/** The mean width of the triangles that show, in pixels. */
function apparentCellSize({ coverage: { owners }, skin, density, light }: View): number {
  const covered = owners.reduce((count, owner) => count + Math.sign(owner), 0);
  const facing = (skin.triangles.length / 3) * (light ? 0.5 : 1);
  return Math.sqrt((2 * covered) / facing) / density;
}

/** The edges of a surface's boundary that nothing hides. */
function exposedLines(view: View, { facets }: Boundary, depths: Float32Array): Polyline[] {
  const { mesh, density, coverage, page } = view;
  const ends = view.project(
    Array.from(facets, (vertex) => [...mesh.points.subarray(3 * vertex, 3 * vertex + 3)]).flat(),
  );
  const lines: Polyline[] = [];
  for (let at = 0; at < ends.length; at += 6) {
    const pieces = Math.ceil(Math.hypot(ends[at + 3] - ends[at], ends[at + 4] - ends[at + 1]) / 3);
    const point = (step: number) =>
      [0, 1, 2].map((k) => ends[at + k] + (step / pieces) * (ends[at + 3 + k] - ends[at + k]));
    for (let step = 0; step < pieces; step++) {
      const [x, y, depth] = point(step + 0.5);
      const sample =
        Math.floor(density * (y - page.area.y)) * coverage.columns + Math.floor(density * (x - page.area.x));
      if (!(depths[sample] / density < depth - 5))
        lines.push([...point(step).slice(0, 2), ...point(step + 1).slice(0, 2)]);
    }
  }
  return lines;
}

function drawBoundaries(canvas: Canvas, view: View, colours: readonly Colour[]): void {
  const { mesh, coverage, page } = view;
  for (const [i, boundary] of largestFirst(mesh.boundaries, ({ facets }) => facets.length)) {
    const lines = coverage.depths ? exposedLines(view, boundary, coverage.depths) : edgeLines(view, boundary.facets);
    canvas.stroke(lines, { colour: colours[i], width: 3.2 * page.unit });
  }
}

/** A view of space has no rulers, so its size is given in words. */
function measurements(mesh: Mesh): string {
  const { min, max } = boundingBox(mesh);
  return max.map((end, axis) => typeset(end - min[axis], 3)).join(' × ');
}

/** An interval shows how its cells are graded. */
function drawInterval(mesh: Mesh, options: PictureOptions, subtitle: string): Raster {
  const { points, cells } = mesh;
  const all = { name: undefined, cells: new Int32Array(cellCount(mesh)).map((_, cell) => cell) };
  const series = (mesh.regions.length > 0 ? mesh.regions : [all]).map(({ name, cells: chosen }) => ({
    name,
    x: Array.from(chosen, (cell) => (points[cells[2 * cell]] + points[cells[2 * cell + 1]]) / 2),
    y: Array.from(chosen, (cell) => points[cells[2 * cell + 1]] - points[cells[2 * cell]]),
    style: 'points' as const,
  }));
  return drawPlot(series, { ...options, subtitle, x: { label: 'x' }, y: { label: 'length of the cell' } });
}

/** A mesh with its regions and named boundaries in colours, and a legend of them. */
export function drawMesh(mesh: Mesh, { title = 'Mesh', width, cutAway = true }: MeshPictureOptions = {}): Raster {
  const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');
  const size = `${grouped(cellCount(mesh))} ${CELL_NAMES[mesh.cellDimension]}, ${grouped(vertexCount(mesh))} vertices`;
  if (mesh.cellDimension === 1) return drawInterval(mesh, { title, width }, size);

  const isSolid = mesh.cellDimension === 3;
  const view = new View(mesh, { width, density: 2, hasBar: false, cutAway });
  const { page, light } = view;
  const regionColours = mesh.regions.map((_, i) => mix(seriesColour(mesh.boundaries.length + i), PAPER, 0.68));
  const boundaryColours = mesh.boundaries.map((_, i) => mix(seriesColour(i), PAPER, isSolid ? 0.35 : 0));
  const legend = layOutLegend(
    [
      ...mesh.regions.map(({ name }, i) => ({ name, drawSample: swatch(regionColours[i], page.unit, 14) })),
      ...mesh.boundaries.map(({ name }, i) => ({ name, drawSample: swatch(boundaryColours[i], page.unit, 4) })),
    ],
    page.width,
    page.unit,
  );
  const canvas = new Canvas(page.width, page.height + legend.height);
  const table = Int32Array.from([mix(ABSENT, PAPER, 0.5), ...regionColours, ...boundaryColours]);
  const cellSize = apparentCellSize(view);
  const showsEdges = cellSize >= FINEST_CELLS;
  const groups = { location: 'cell', values: groupOfTriangles(view) } as const;
  paint(
    canvas,
    view,
    groups,
    table,
    [-0.5, table.length - 0.5],
    light && showsEdges ? lightWithEdges(view, light) : light,
  );
  if (showsEdges && !light) {
    const pen = { colour: INK, width: page.unit, opacity: Math.min(0.5, 0.2 + cellSize / 50) };
    canvas.stroke(edgeLines(view, sharedEdges(mesh).vertices), pen);
  }
  drawOutline(canvas, view);
  if (!isSolid) drawBoundaries(canvas, view, boundaryColours);
  drawBearings(canvas, view);
  drawHeading(canvas, page.unit, {
    title,
    details: [size, light && measurements(mesh), showsEdges ? '' : 'edges too fine to show', viewNote(view)],
  });
  legend.draw(canvas, page.height);
  return canvas.raster;
}
