import { shared } from '@partita/kernels';
import type { Grid, Mesh } from '@partita/mesh';
import type { Blocks } from './problem.ts';

/** The quadrilaterals of a logically rectangular grid. Cell (i, j) is number i + nx j. */
export interface QuadGrid extends Pick<Grid, 'divisions' | 'periodic'> {
  /** -1 if the map mirrors the grid, and otherwise 1. */
  readonly orientation: number;
  /** Four points for each cell. Bit k of a corner's number is its step along axis k. */
  readonly corners: Float64Array;
  /** The mean of each cell's corners. */
  readonly centres: Float64Array;
  readonly areas: Float64Array;
}

export function quadGrid({ points }: Mesh, { divisions, periodic }: Grid): QuadGrid {
  const [nx, ny] = divisions;
  const [corners, centres, areas] = [8, 2, 1].map((size) => shared(Float64Array, size * nx * ny));
  let orientation = 1;
  for (let cell = 0; cell < areas.length; cell++) {
    const first = cell + Math.floor(cell / nx);
    for (let k = 0; k < 8; k++) {
      corners[8 * cell + k] = points[2 * (first + (k >> 2) * (nx + 1)) + (k & 3)];
      centres[2 * cell + (k & 1)] += corners[8 * cell + k] / 4;
    }
    const [x0, y0, x1, y1, x2, y2, x3, y3] = corners.subarray(8 * cell, 8 * cell + 8);
    const area = ((x3 - x0) * (y2 - y1) - (y3 - y0) * (x2 - x1)) / 2;
    areas[cell] = Math.abs(area);
    orientation = Math.sign(area);
  }
  return { divisions, periodic, orientation, corners, centres, areas };
}

/** The number of the rim edge at the low (0) or high (1) `end` of an axis, in the row of cells `along` the other axis. */
export function rimEdge({ divisions }: QuadGrid, axis: number, end: number, along: number): number {
  return 2 * axis * divisions[1] + end * divisions[1 - axis] + along;
}

/** The cell at an index along an axis, which may lie one beyond either end. */
export function reflectedIndex({ divisions, periodic }: QuadGrid, axis: number, index: number): number {
  const count = divisions[axis];
  if (periodic[axis]) return (index + count) % count;
  return index < 0 ? Math.min(1, count - 1) : index < count ? index : Math.max(count - 2, 0);
}

/** The blocks around the vertices (`width` 2) or around the cells (`width` 3). */
export function blocksOf(grid: QuadGrid, width: number): Blocks {
  const [nx, ny] = grid.divisions;
  const [columns, rows] = grid.divisions.map((count, axis) =>
    width === 2 && !grid.periodic[axis] ? count + 1 : count,
  );
  const cells = shared(Int32Array, columns * rows * width * width);
  const centres = width === 2 ? shared(Float64Array, 2 * columns * rows) : grid.centres;
  for (let j = 0, at = 0; j < rows; j++) {
    for (let i = 0; i < columns; i++) {
      for (let b = -1; b < width - 1; b++) {
        for (let a = -1; a < width - 1; a++)
          cells[at++] = reflectedIndex(grid, 0, i + a) + nx * reflectedIndex(grid, 1, j + b);
      }
      const corner = 4 * (Math.min(i, nx - 1) + nx * Math.min(j, ny - 1)) + Number(i === nx) + 2 * Number(j === ny);
      if (width === 2) centres.set(grid.corners.subarray(2 * corner, 2 * corner + 2), 2 * (i + columns * j));
    }
  }
  return { width, columns, centres, cells };
}
