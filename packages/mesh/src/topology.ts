import { type Mesh, vertexCount } from './mesh.ts';

/** Compressed rows: row i is `columns` from `rowStart[i]` up to `rowStart[i + 1]`. */
export interface Adjacency {
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
}

/** The cells with each vertex replaced by the one that stands for it on a periodic mesh. */
export function identifiedCells({ cells, representatives }: Mesh): Int32Array {
  return representatives ? cells.map((vertex) => representatives[vertex]) : cells;
}

/** The cells around each vertex, in ascending order. */
export function vertexCells(mesh: Mesh): Adjacency {
  const { cells } = mesh;
  const corners = mesh.cellDimension + 1;
  const rowStart = new Int32Array(vertexCount(mesh) + 1);
  const columns = new Int32Array(cells.length);
  countRows(cells, rowStart);
  for (let i = cells.length - 1; i >= 0; i--) columns[--rowStart[cells[i]]] = (i / corners) | 0;
  return { rowStart, columns };
}

/** Sets `ends[row]` to the number of entries of `rows` up to that row. */
function countRows(rows: Int32Array, ends: Int32Array): void {
  for (let i = 0; i < rows.length; i++) ends[rows[i]]++;
  for (let row = 1; row < ends.length; row++) ends[row] += ends[row - 1];
}

/** Writes the vertices that share a cell with `vertex`, sorted, from `start` on, and returns where they end. */
function gatherRow(
  { cells, cellDimension }: Mesh,
  around: Adjacency,
  vertex: number,
  seenBy: Int32Array,
  columns: Int32Array,
  start: number,
): number {
  let end = start;
  for (let i = around.rowStart[vertex]; i < around.rowStart[vertex + 1]; i++) {
    const first = (cellDimension + 1) * around.columns[i];
    for (let k = first; k <= first + cellDimension; k++) {
      const other = cells[k];
      if (seenBy[other] === vertex) continue;
      seenBy[other] = vertex;
      let at = end++;
      for (; at > start && columns[at - 1] > other; at--) columns[at] = columns[at - 1];
      columns[at] = other;
    }
  }
  return end;
}

/**
 * The vertices that share a cell with each vertex, itself included, in ascending order: the pattern of a P1 matrix.
 * Periodic images stay apart; for the joined graph, pass a mesh with `identifiedCells`.
 */
export function vertexGraph(mesh: Mesh): Adjacency {
  const count = vertexCount(mesh);
  const around = vertexCells(mesh);
  const rowStart = new Int32Array(count + 1);
  const seenBy = new Int32Array(count).fill(-1);
  let columns = new Int32Array(count * (2 ** (mesh.cellDimension + 1) - 1) + 64);
  for (let vertex = 0; vertex < count; vertex++) {
    const most = rowStart[vertex] + 1 + mesh.cellDimension * (around.rowStart[vertex + 1] - around.rowStart[vertex]);
    if (most > columns.length) {
      const larger = new Int32Array(most + (most >> 2));
      larger.set(columns);
      columns = larger;
    }
    rowStart[vertex + 1] = gatherRow(mesh, around, vertex, seenBy, columns, rowStart[vertex]);
  }
  return { rowStart, columns: columns.subarray(0, rowStart[count]) };
}

/** The corners that a cell's edges join, by cell dimension, in VTK's order for quadratic cells. */
export const LOCAL_EDGES: readonly (readonly (readonly [number, number])[])[] = [
  [],
  [[0, 1]],
  [
    [0, 1],
    [1, 2],
    [2, 0],
  ],
  [
    [0, 1],
    [1, 2],
    [2, 0],
    [0, 3],
    [1, 3],
    [2, 3],
  ],
];

export interface Edges {
  readonly count: number;
  /** Two vertices for each edge, the lower first; edges are sorted by them. */
  readonly vertices: Int32Array;
  /** The edges of each cell, in the order of `LOCAL_EDGES`. */
  readonly ofCells: Int32Array;
  /** The edge between two vertices, or -1. */
  between(a: number, b: number): number;
}

/** Numbers the edges. Periodic images stay apart. */
export function meshEdges(mesh: Mesh): Edges {
  const { rowStart, columns } = vertexGraph(mesh);
  const firstEdge = new Int32Array(rowStart.length);
  const ends = new Int32Array(columns.length);
  let count = 0;
  for (let a = 0; a < rowStart.length - 1; a++) {
    for (let i = rowStart[a]; i < rowStart[a + 1]; i++) {
      if (columns[i] <= a) continue;
      ends[2 * count] = a;
      ends[2 * count++ + 1] = columns[i];
    }
    firstEdge[a + 1] = count;
  }
  const between = (a: number, b: number): number => {
    const lower = Math.min(a, b);
    for (let edge = firstEdge[lower]; edge < firstEdge[lower + 1]; edge++) {
      if (ends[2 * edge + 1] === a + b - lower) return edge;
    }
    return -1;
  };
  const { cells, cellDimension } = mesh;
  const local = LOCAL_EDGES[cellDimension];
  const ofCells = new Int32Array((cells.length / (cellDimension + 1)) * local.length);
  for (let at = 0, i = 0; at < cells.length; at += cellDimension + 1) {
    for (let k = 0; k < local.length; k++) ofCells[i++] = between(cells[at + local[k][0]], cells[at + local[k][1]]);
  }
  return { count, vertices: ends.subarray(0, 2 * count), ofCells, between };
}
