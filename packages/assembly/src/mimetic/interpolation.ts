// Quadratic interpolation from the cells to the vertices (Arrarás, Portero and Jorge 2009, section 2).
import { shared } from '@partita/kernels';
import type { QuadGrid } from './grid.ts';

const TERMS = 9;
/** A row of the system has a term's values at the nine points, and then those at the four corners. */
const ROW = TERMS + 4;
/** On a grid of squares, the sizes of a corner's weights add up to 25/16. */
const MOST_AMPLIFICATION = 3;

/** Gauss-Jordan elimination with row pivoting, which leaves the solutions in the last four columns. */
function eliminate(system: Float64Array): void {
  for (let k = 0; k < TERMS; k++) {
    let best = k;
    for (let row = k + 1; row < TERMS; row++) {
      if (Math.abs(system[row * ROW + k]) > Math.abs(system[best * ROW + k])) best = row;
    }
    const scale = 1 / system[best * ROW + k];
    for (let column = k; column < ROW; column++) {
      const entry = system[best * ROW + column];
      system[best * ROW + column] = system[k * ROW + column];
      system[k * ROW + column] = scale * entry;
    }
    for (let row = 0; row < TERMS; row++) {
      const factor = row === k ? 0 : system[row * ROW + k];
      for (let column = k; column < ROW; column++) system[row * ROW + column] -= factor * system[k * ROW + column];
    }
  }
}

/** A coordinate of the centre of cell (i, j), or, beyond the rim, of the middle of the edge or of the domain's corner. */
function coordinate({ divisions: [nx, ny], corners }: QuadGrid, i: number, j: number, axis: number): number {
  const cell = Math.max(0, Math.min(nx - 1, i)) + nx * Math.max(0, Math.min(ny - 1, j));
  const s = i < 0 ? 0 : i < nx ? 0.5 : 1;
  const r = j < 0 ? 0 : j < ny ? 0.5 : 1;
  const at = 8 * cell + axis;
  return (
    (1 - r) * ((1 - s) * corners[at] + s * corners[at + 2]) + r * ((1 - s) * corners[at + 4] + s * corners[at + 6])
  );
}

/** Fills the system for a cell, in the coordinates s and r whose gradients are `axes`. */
function tabulate(grid: QuadGrid, cell: number, axes: readonly number[], system: Float64Array): void {
  const { divisions, corners, centres, areas } = grid;
  const [i, j] = [cell % divisions[0], Math.floor(cell / divisions[0])];
  const offset = (point: number, axis: number): number =>
    (point < TERMS
      ? coordinate(grid, i - 1 + (point % 3), j - 1 + Math.floor(point / 3), axis)
      : corners[8 * cell + 2 * (point - TERMS) + axis]) - centres[2 * cell + axis];
  for (let point = 0; point < ROW; point++) {
    const x = offset(point, 0) / areas[cell];
    const y = offset(point, 1) / areas[cell];
    const s = axes[0] * x + axes[1] * y;
    const r = axes[2] * x + axes[3] * y;
    system[point] = 1;
    for (let term = 1; term < TERMS; term++)
      system[term * ROW + point] =
        term < 3 ? s * system[(term - 1) * ROW + point] : r * system[(term - 3) * ROW + point];
  }
}

/**
 * For each cell and each of its corners, the weights of the nine values of its block in the biquadratic polynomial of x and
 * y through them. Where the grid is turned so that this is nearly singular, the cell's own axes take the place of x and y.
 */
export function interpolationWeights(grid: QuadGrid): Float64Array {
  const { corners, areas } = grid;
  const weights = shared(Float64Array, 4 * TERMS * areas.length);
  const system = new Float64Array(TERMS * ROW);
  const fit = (cell: number, axes: readonly number[]): boolean => {
    tabulate(grid, cell, axes, system);
    eliminate(system);
    let amplification = 0;
    for (let k = 0; k < 4 * TERMS; k++) {
      const weight = system[(k % TERMS) * ROW + TERMS + Math.floor(k / TERMS)];
      weights[4 * TERMS * cell + k] = weight;
      amplification += Math.abs(weight) / 4;
    }
    return amplification < MOST_AMPLIFICATION;
  };
  for (let cell = 0; cell < areas.length; cell++) {
    const size = Math.sqrt(areas[cell]);
    if (fit(cell, [size, 0, 0, size])) continue;
    const [x0, y0, x1, y1, x2, y2, x3, y3] = corners.subarray(8 * cell, 8 * cell + 8);
    fit(cell, [y2 + y3 - y0 - y1, x0 + x1 - x2 - x3, y0 + y2 - y1 - y3, x1 + x3 - x0 - x2]);
  }
  return weights;
}
