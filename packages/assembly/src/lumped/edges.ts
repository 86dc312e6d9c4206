import type { Edges } from '@partita/kernels';
import type { SparsePattern } from '@partita/linalg';

/** Drops the couplings that vanish in every matrix, such as those along the diagonals of a grid: they would only cause fill. */
export function withoutZeros(
  pattern: SparsePattern,
  matrices: readonly Float64Array[],
): { pattern: SparsePattern; stiffness: Float64Array[] } {
  const [first, second = first] = matrices;
  const { rowCount } = pattern;
  const rowStarts = new Int32Array(rowCount + 1);
  const columns = new Int32Array(pattern.columns.length);
  let kept = 0;
  for (let row = 0; row < rowCount; row++) {
    for (let entry = pattern.rowStarts[row]; entry < pattern.rowStarts[row + 1]; entry++) {
      if (first[entry] === 0 && second[entry] === 0 && pattern.columns[entry] !== row) continue;
      columns[kept] = pattern.columns[entry];
      first[kept] = first[entry];
      second[kept++] = second[entry];
    }
    rowStarts[row + 1] = kept;
  }
  return {
    pattern: { rowCount, columnCount: rowCount, rowStarts, columns: columns.subarray(0, kept) },
    stiffness: matrices.map((values) => values.subarray(0, kept)),
  };
}

/** The upper triangles of one or two symmetric stiffness matrices, as conductances along edges. */
export function edgesOf(
  { rowCount, rowStarts, columns }: SparsePattern,
  stiffness: readonly Float64Array[],
  positions: Int32Array,
): Edges {
  const lanes = stiffness.length;
  const starts = new Int32Array(rowCount + 1);
  const other = new Int32Array((columns.length - rowCount) / 2);
  const weights = new Float64Array(other.length * lanes);
  let edge = 0;
  for (let row = 0; row < rowCount; row++) {
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      if (columns[entry] <= row) continue;
      for (let lane = 0; lane < lanes; lane++) weights[edge * lanes + lane] = -stiffness[lane][entry];
      other[edge++] = positions[columns[entry]];
    }
    starts[row + 1] = edge;
  }
  return { starts, own: positions, other, weights, lanes };
}
