// Quadratic interpolation from the cells to the vertices (Arrarás, Portero and Jorge 2009, section 2).
import { shared } from '@partita/parallel';
import type { QuadGrid } from './grid.ts';

const TERMS = 9;
/** A row of the system has a term's values at the nine points, and then those at the four corners. */
const ROW = TERMS + 4;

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

/**
 * For each cell and each of its corners, the weights of the nine values of its block in the biquadratic polynomial through
 * them. The polynomial's axes are the cell's own, so that it is well defined however the grid is turned or stretched.
 */
export function interpolationWeights(grid: QuadGrid): Float64Array {
  const { divisions, corners, centres, areas } = grid;
  const weights = shared(Float64Array, 4 * TERMS * areas.length);
  const system = new Float64Array(TERMS * ROW);
  for (let cell = 0; cell < areas.length; cell++) {
    const [i, j] = [cell % divisions[0], Math.floor(cell / divisions[0])];
    const [x0, y0, x1, y1, x2, y2, x3, y3] = corners.subarray(8 * cell, 8 * cell + 8);
    for (let point = 0; point < ROW; point++) {
      const offset = (axis: number): number =>
        (point < TERMS
          ? coordinate(grid, i - 1 + (point % 3), j - 1 + Math.floor(point / 3), axis)
          : corners[8 * cell + 2 * (point - TERMS) + axis]) - centres[2 * cell + axis];
      const [x, y] = [offset(0) / areas[cell], offset(1) / areas[cell]];
      const s = x * (y2 + y3 - y0 - y1) - y * (x2 + x3 - x0 - x1);
      const r = y * (x1 + x3 - x0 - x2) - x * (y1 + y3 - y0 - y2);
      for (let term = 0; term < TERMS; term++) {
        const lower =
          term % 3 > 0 ? s * system[(term - 1) * ROW + point] : r * system[Math.max(0, term - 3) * ROW + point];
        system[term * ROW + point] = term === 0 ? 1 : lower;
      }
    }
    eliminate(system);
    for (let k = 0; k < 4 * TERMS; k++)
      weights[4 * TERMS * cell + k] = system[(k % TERMS) * ROW + TERMS + Math.floor(k / TERMS)];
  }
  return weights;
}
