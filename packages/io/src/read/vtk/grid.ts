import { InputError } from '@partita/diagnostics';
import { checkCellCount } from '@partita/mesh';
import { TYPE } from './cell-types.ts';
import type { CellList } from './piece.ts';

/** By dimension, the cells whose corners run like the nodes of a grid. */
const GRID_TYPES = [TYPE.empty, TYPE.line, TYPE.pixel, TYPE.voxel];

/** Refuses the numbers of nodes along the three axes of a grid if they are senseless or too large. */
export function checkGrid(sizes: readonly number[]): void {
  if (!sizes.every((size) => Number.isInteger(size) && size > 0)) {
    throw new InputError(`the grid's dimensions (${sizes.join(', ')}) must be positive whole numbers`);
  }
  const dimension = Math.max(1, sizes.filter((size) => size > 1).length);
  checkCellCount(sizes[0] * sizes[1] * sizes[2] * [1, 2, 6][dimension - 1], dimension);
}

/** The cells between the nodes of a grid, x fastest. */
export function gridCells(sizes: readonly number[]): CellList {
  const strides = [1, sizes[0], sizes[0] * sizes[1]].filter((_, axis) => sizes[axis] > 1);
  const corners = strides.reduce((list, stride) => list.concat(list.map((corner) => corner + stride)), [0]);
  const [nx, ny, nz] = sizes.map((size) => Math.max(1, size - 1));
  const connectivity = new Float64Array(nx * ny * nz * corners.length);
  for (let cell = 0; cell < nx * ny * nz; cell++) {
    const origin = (cell % nx) + sizes[0] * ((Math.floor(cell / nx) % ny) + sizes[1] * Math.floor(cell / (nx * ny)));
    for (let k = 0; k < corners.length; k++) connectivity[corners.length * cell + k] = origin + corners[k];
  }
  const types = new Float64Array(nx * ny * nz).fill(GRID_TYPES[strides.length]);
  return { connectivity, types, ends: types.map((_, cell) => corners.length * (cell + 1)) };
}

/** The nodes of a grid with these coordinates along its axes. */
export function gridPoints(axes: readonly Float64Array[]): Float64Array {
  const points = new Float64Array(3 * axes[0].length * axes[1].length * axes[2].length);
  let at = 0;
  for (const z of axes[2]) for (const y of axes[1]) for (const x of axes[0]) points.set([x, y, z], 3 * at++);
  return points;
}
