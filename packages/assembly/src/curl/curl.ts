import { fromTriplets, indexRange, type SparseMatrix } from '@partita/linalg';
import { cellCount, cellMeasures, centroids, type Mesh, vertexCount } from '@partita/mesh';

/**
 * The curl of a field that is normal to a line or a plane and lives on the vertices: dE/dx in one dimension, and
 * (dE/dy, -dE/dx) in two. Each row is one component at one place, and stands for the cells that name it.
 */
export interface Curl {
  /** Rows by vertices. */
  readonly matrix: SparseMatrix;
  /** The row for each component on each cell. */
  readonly rowOf: Int32Array;
  /** The place of each row. */
  readonly points: Float64Array;
  /** This many consecutive rows have the same vertices. */
  readonly blockSize: 1 | 2;
  /** The part of its cell's measure that each entry of `mesh.cells` stands for. */
  readonly cornerMeasures: Float64Array;
}

/** The staggered grid of Yee 1966, if the mesh is an interval or a grid whose lines follow the axes. */
export function staggeredCurl(mesh: Mesh): Curl | undefined {
  const { cells, points, cellDimension: dimension } = mesh;
  if (dimension === 2 && !mesh.grid) return undefined;
  const corners = dimension + 1;
  const measures = cellMeasures(mesh);
  const rowOf = new Int32Array(dimension * measures.length);
  const cornerMeasures = new Float64Array(cells.length);
  const rowAt = new Int32Array(dimension * vertexCount(mesh)).fill(-1);
  const ends: number[] = [];
  const values: number[] = [];
  const gap = (a: number, b: number, axis: number): number =>
    points[dimension * b + axis] - points[dimension * a + axis];
  for (let cell = 0; cell < measures.length; cell++) {
    for (let axis = 0; axis < dimension; axis++) {
      const first = corners * cell;
      const isAlong = (k: number): boolean => {
        const [a, b] = [cells[first + k], cells[first + ((k + 1) % corners)]];
        return Math.abs(gap(a, b, 1 - axis)) <= 1e-10 * Math.abs(gap(a, b, axis));
      };
      const side = dimension === 1 ? 0 : [0, 1, 2].findIndex(isAlong);
      if (side < 0) return undefined;
      const [from, to] = [first + side, first + ((side + 1) % corners)];
      const [a, b] = [cells[from], cells[to]];
      const length = gap(a, b, axis);
      const key = dimension * (length > 0 ? a : b) + axis;
      if (rowAt[key] < 0) {
        const sign = dimension === 2 && axis === 0 ? -1 : 1;
        rowAt[key] = ends.length / 2;
        ends.push(a, b);
        values.push(-sign / length, sign / length);
      }
      rowOf[dimension * cell + dimension - 1 - axis] = rowAt[key];
      cornerMeasures[from] += measures[cell] / (2 * dimension);
      cornerMeasures[to] += measures[cell] / (2 * dimension);
    }
  }
  const columns = Int32Array.from(ends);
  const matrix = fromTriplets(ends.length / 2, vertexCount(mesh), {
    rows: columns.map((_, k) => k >> 1),
    columns,
    values,
  });
  return { matrix, rowOf, points: centroids(mesh, columns, 2), blockSize: 1, cornerMeasures };
}

/**
 * Linear elements with lumped mass, whose curl is constant on each triangle. Unlike the dual lengths of a staggered
 * scheme on triangles, its weights are positive whatever the angles are.
 */
export function triangleCurl(mesh: Mesh): Curl {
  const { cells, points } = mesh;
  const [areas, centres] = [cellMeasures(mesh), centroids(mesh)];
  const count = 2 * cellCount(mesh);
  const entries = {
    rows: new Int32Array(3 * count),
    columns: new Int32Array(3 * count),
    values: new Float64Array(3 * count),
  };
  const places = new Float64Array(2 * count);
  for (let row = 0, entry = 0; row < count; row++) {
    const cell = row >> 1;
    const axis = row & 1;
    places[2 * row] = centres[2 * cell];
    places[2 * row + 1] = centres[2 * cell + 1];
    for (let k = 0; k < 3; k++, entry++) {
      const next = cells[3 * cell + ((k + 1) % 3)];
      const last = cells[3 * cell + ((k + 2) % 3)];
      entries.rows[entry] = row;
      entries.columns[entry] = cells[3 * cell + k];
      entries.values[entry] = (points[2 * last + axis] - points[2 * next + axis]) / (2 * areas[cell]);
    }
  }
  return {
    matrix: fromTriplets(count, vertexCount(mesh), entries),
    rowOf: indexRange(0, count),
    points: places,
    blockSize: 2,
    cornerMeasures: new Float64Array(cells.length).map((_, corner) => areas[Math.floor(corner / 3)] / 3),
  };
}
