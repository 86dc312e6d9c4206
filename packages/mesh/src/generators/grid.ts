import { formatPoint, InputError } from '@partita/diagnostics';
import { cellMeasures, centroids, orientCells } from '../geometry.ts';
import { checkCellCount, checkDivisions } from '../limits.ts';
import type { Boundary, Mesh } from '../mesh.ts';

/** The extent along one axis. */
export type Range = readonly [from: number, to: number];

/** The options of the meshes of an interval, a rectangle and a box. */
export interface GridOptions {
  /** For each axis, whether its two ends are joined. */
  readonly periodic?: readonly boolean[];
  /** Moves each vertex. It must not fold the grid; it may mirror it. */
  readonly map?: (...position: number[]) => ArrayLike<number>;
}

/** The names of the two ends of each axis. Whichever axis comes last points up. */
const SIDES = [
  [['left', 'right']],
  [
    ['left', 'right'],
    ['bottom', 'top'],
  ],
  [
    ['left', 'right'],
    ['front', 'back'],
    ['bottom', 'top'],
  ],
];

/**
 * Kuhn's simplices of a cube, positively oriented, by dimension. Bit k of a corner is its step along axis k. All share
 * the main diagonal, so that neighbouring and periodically joined cubes conform.
 */
const KUHN = [
  [0],
  [0, 1],
  [0, 1, 3, 0, 3, 2],
  [0, 1, 3, 7, 0, 1, 7, 5, 0, 2, 7, 3, 0, 2, 6, 7, 0, 4, 5, 7, 0, 4, 7, 6],
];

/** The simplices of a block of cubes, whose lowest corner is the vertex `origin`. */
function kuhnSimplices(origin: number, counts: readonly number[], strides: readonly number[]): Int32Array {
  const offsets = KUHN[counts.length].map((corner) => strides.reduce((sum, s, k) => sum + ((corner >> k) & 1) * s, 0));
  const [nx = 1, ny = 1, nz = 1] = counts;
  const [sx = 0, sy = 0, sz = 0] = strides;
  const simplices = new Int32Array(nx * ny * nz * offsets.length);
  for (let row = 0, at = 0; row < ny * nz; row++) {
    const start = origin + (row % ny) * sy + Math.floor(row / ny) * sz;
    for (let i = 0; i < nx; i++) for (let k = 0; k < offsets.length; k++) simplices[at++] = start + i * sx + offsets[k];
  }
  return simplices;
}

/** Refuses a grid that is empty, too large, or too short to be periodic. */
export function checkGrid(ranges: readonly Range[], divisions: readonly number[], periodic: readonly boolean[]): void {
  ranges.forEach(([from, to], axis) => {
    checkDivisions(divisions[axis]);
    if (!(from < to && Number.isFinite(to - from))) {
      throw new InputError(`${'xyz'[axis]} must run from a lower to a higher value, but is [${from}, ${to}]`);
    }
    if (periodic[axis] && divisions[axis] < 3) {
      throw new InputError(
        `a periodic direction needs at least 3 divisions, but ${'xyz'[axis]} has ${divisions[axis]}`,
      );
    }
  });
  const cells = divisions.reduce((product, count, axis) => product * count * (axis + 1), 1);
  checkCellCount(cells, ranges.length);
}

/** The mesh with its vertices moved by `map`. */
function applyMap(mesh: Mesh, map: NonNullable<GridOptions['map']>): Mesh {
  const dimension = mesh.spaceDimension;
  const points = new Float64Array(mesh.points.length);
  for (let at = 0; at < points.length; at += dimension) {
    const position = mesh.points.subarray(at, at + dimension);
    const image = Array.from(map(...position));
    if (image.length !== dimension || !image.every(Number.isFinite)) {
      throw new InputError(`the map takes ${formatPoint(position)} to ${formatPoint(image)}, which is not a point`);
    }
    points.set(image, at);
  }
  const mapped = { ...mesh, points };
  const measures = cellMeasures(mapped);
  const mean = measures.reduce((sum, measure) => sum + measure, 0) / measures.length;
  const folded = measures.findIndex((measure) => !(measure * mean > 0));
  if (folded >= 0) {
    const corners = mesh.cells.subarray((dimension + 1) * folded, (dimension + 1) * (folded + 1));
    const [image, source] = [mapped, mesh].map((which) => formatPoint(centroids(which, corners)));
    throw new InputError(`the grid is folded or collapsed near ${image}, the image of ${source}`);
  }
  return mean > 0 ? mapped : orientCells(mapped);
}

/** The mesh of a logical grid with one, two or three axes. */
export function gridMesh(ranges: readonly Range[], divisions: readonly number[], options: GridOptions = {}): Mesh {
  const dimension = ranges.length;
  const periodic = ranges.map((_, axis) => options.periodic?.[axis] ?? false);
  checkGrid(ranges, divisions, periodic);
  const strides = [1];
  for (const count of divisions) strides.push(strides[strides.length - 1] * (count + 1));
  const vertices = strides.splice(dimension)[0];
  const points = new Float64Array(dimension * vertices);
  const representatives = periodic.includes(true) ? new Int32Array(vertices).map((_, vertex) => vertex) : undefined;
  const boundaries: Boundary[] = [];
  ranges.forEach(([from, to], axis) => {
    const count = divisions[axis];
    const stride = strides[axis];
    for (let vertex = 0; vertex < vertices; vertex++) {
      const i = ((vertex / stride) | 0) % (count + 1);
      points[dimension * vertex + axis] = i === count ? to : from + ((to - from) * i) / count;
      if (representatives && periodic[axis] && i === count) representatives[vertex] -= count * stride;
    }
    if (periodic[axis]) return;
    SIDES[dimension - 1][axis].forEach((name, end) => {
      const facets = kuhnSimplices(end * count * stride, divisions.toSpliced(axis, 1), strides.toSpliced(axis, 1));
      boundaries.push({ name, facets });
    });
  });
  const mesh: Mesh = {
    cellDimension: dimension,
    spaceDimension: dimension,
    points,
    cells: kuhnSimplices(0, divisions, strides),
    regions: [],
    boundaries,
    pointGroups: [],
    ...(representatives && { representatives }),
    grid: { divisions: [...divisions], mapped: options.map !== undefined, periodic },
  };
  return options.map ? applyMap(mesh, options.map) : mesh;
}

/** An interval with the ends `left` and `right`. A map grades it. */
export function intervalMesh(x: Range, divisions: number, options?: GridOptions): Mesh {
  return gridMesh([x], [divisions], options);
}

/** A rectangle with the sides `left`, `right`, `bottom` and `top`. Each grid cell is cut along its rising diagonal. */
export function rectangleMesh(x: Range, y: Range, divisions: readonly [number, number], options?: GridOptions): Mesh {
  return gridMesh([x, y], divisions, options);
}

/** A box with the sides `left` and `right` (x), `front` and `back` (y), and `bottom` and `top` (z). */
export function boxMesh(
  x: Range,
  y: Range,
  z: Range,
  divisions: readonly [number, number, number],
  options?: GridOptions,
): Mesh {
  return gridMesh([x, y, z], divisions, options);
}
