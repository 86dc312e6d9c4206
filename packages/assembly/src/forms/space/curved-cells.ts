import { type Edges, LOCAL_EDGES, type Mesh, vertexCount } from '@partita/mesh';
import { range } from '../elements/lagrange.ts';

/** An edge whose midpoint lies nearer to its chord than this share of its length is straight. */
const FLAT = 1e-10;
/** A cell keeps its curves if they leave this share of its straight map's determinant at every corner. */
const LEAST_OPENING = 0.05;

function determinant(rows: readonly number[][]): number {
  if (rows.length === 1) return rows[0][0];
  const minor = (column: number): number[][] => rows.slice(1).map((row) => row.toSpliced(column, 1));
  return rows[0].reduce((sum, entry, column) => sum + (-1) ** column * entry * determinant(minor(column)), 0);
}

/**
 * The cells that have a bent edge. `points` holds the vertices and then the edges' midpoints. Where a curve bulges so far
 * into a thin cell that it would fold it over, that cell's midpoints are moved onto their chords.
 */
export function curvedCells(mesh: Mesh, edges: Edges, points: Float64Array): number[] {
  const { cells, cellDimension, spaceDimension: size } = mesh;
  const [axes, corners, sides] = [range(size), range(cellDimension + 1), LOCAL_EDGES[cellDimension].length];
  const at = (edge: number, axis: number): number => size * (vertexCount(mesh) + edge) + axis;
  const end = (edge: number, k: number, axis: number): number => points[size * edges.vertices[2 * edge + k] + axis];
  const bulge = (edge: number, axis: number): number =>
    points[at(edge, axis)] - (end(edge, 0, axis) + end(edge, 1, axis)) / 2;
  const isBent = new Uint8Array(edges.count).map((_, edge) => {
    let excess = 0;
    for (const axis of axes)
      excess += Math.abs(bulge(edge, axis)) - FLAT * Math.abs(end(edge, 0, axis) - end(edge, 1, axis));
    return excess > 0 ? 1 : 0;
  });
  const isFolded = (cell: number): boolean => {
    const vertices = corners.map((k) => cells[corners.length * cell + k]);
    const tangents = (from: number, bending: number): number[][] =>
      vertices
        .filter((to) => to !== from)
        .map((to) =>
          axes.map(
            (axis) =>
              points[size * to + axis] -
              points[size * from + axis] +
              4 * bending * bulge(edges.between(from, to), axis),
          ),
        );
    return vertices.some((from) => determinant(tangents(from, 1)) / determinant(tangents(from, 0)) < LEAST_OPENING);
  };

  for (;;) {
    const curved = new Set<number>();
    for (let i = 0; i < edges.ofCells.length; i++) if (isBent[edges.ofCells[i]]) curved.add(Math.floor(i / sides));
    const folded = cellDimension === size ? [...curved].filter(isFolded) : [];
    if (folded.length === 0) return [...curved];
    for (const edge of folded.flatMap((cell) => [...edges.ofCells.subarray(sides * cell, sides * (cell + 1))])) {
      for (const axis of axes) points[at(edge, axis)] -= bulge(edge, axis);
      isBent[edge] = 0;
    }
  }
}
