import { checkCellCount, checkDivisions, checkLength } from '../limits.ts';
import type { Boundary, Mesh } from '../mesh.ts';

/**
 * A regular hexagon with corners at (±side, 0), cut into `6 divisions²` equilateral triangles. Vertices are numbered
 * row by row from the bottom. Its sides are `bottom`, `lower-right`, `upper-right`, `top`, `upper-left` and `lower-left`.
 */
export function hexagonMesh(side: number, divisions: number): Mesh {
  checkLength('side', side);
  checkDivisions(divisions);
  const n = divisions;
  checkCellCount(6 * n * n, 2);
  const rowStart = [0];
  for (let row = 0; row <= 2 * n; row++) rowStart.push(rowStart[row] + 2 * n + 1 - Math.abs(row - n));
  const points = new Float64Array(2 * rowStart[2 * n + 1]);
  const cells = new Int32Array(18 * n * n);
  let at = 0;
  for (let row = 0; row <= 2 * n; row++) {
    placeRow(points, rowStart[row], rowStart[row + 1], side, n, (side * (row - n) * Math.sqrt(3)) / (2 * n));
    if (row < 2 * n) at = joinRows(cells, at, rowStart[row], rowStart[row + 1], rowStart[row + 2]);
  }
  const chain = (name: string, vertex: (i: number) => number): Boundary => ({
    name,
    facets: Int32Array.from({ length: 2 * n }, (_, i) => vertex((i + 1) >> 1)),
  });
  const boundaries = [
    chain('bottom', (i) => i),
    chain('lower-right', (i) => rowStart[i + 1] - 1),
    chain('upper-right', (i) => rowStart[n + i + 1] - 1),
    chain('top', (i) => rowStart[2 * n] + i),
    chain('upper-left', (i) => rowStart[n + i]),
    chain('lower-left', (i) => rowStart[i]),
  ];
  return { cellDimension: 2, spaceDimension: 2, points, cells, regions: [], boundaries, pointGroups: [] };
}

function placeRow(points: Float64Array, start: number, end: number, side: number, divisions: number, y: number): void {
  const middle = (start + end - 1) / 2;
  for (let vertex = start; vertex < end; vertex++) {
    points[2 * vertex] = (side * (vertex - middle)) / divisions;
    points[2 * vertex + 1] = y;
  }
}

/** Fills the strip between two rows, one of which is a vertex longer, and returns where its cells end. */
function joinRows(cells: Int32Array, at: number, lower: number, upper: number, end: number): number {
  let pointsUp = upper - lower > end - upper;
  for (let below = lower, above = upper; below < upper - 1 || above < end - 1; at += 3, pointsUp = !pointsUp) {
    cells[at] = below;
    cells[at + 2] = above;
    cells[at + 1] = pointsUp ? ++below : ++above;
  }
  return at;
}
