import type { Distribution } from '@partita/parallel';
import { diagonalOf, type SparseMatrix } from '../../sparse-matrix.ts';
import { hasDominantRows } from '../solver/hidden-rows.ts';
import { countOf } from '../solver/hints.ts';
import { fromTriplets, indexRange } from '../sparse/algebra.ts';

/**
 * `hasDominantRows` for a matrix on ranks. A stiff part may fill a whole rank, so each judges its own diagonal together
 * with the largest entry that each component has anywhere.
 */
export function hasDominantRowsOnRanks(matrix: SparseMatrix, distribution: Distribution, given?: Int32Array): boolean {
  const { ranks, copies } = distribution;
  const components = given ?? new Int32Array(matrix.rowCount);
  const sizes = diagonalOf(matrix).map(Math.abs);
  for (const row of copies) sizes[row] = 0;
  const all = indexRange(0, ranks.max(countOf(components)));
  const largest = Array.from(all, (component) =>
    ranks.max(sizes.reduce((most, size, row) => (components[row] === component ? Math.max(most, size) : most), 0)),
  );
  const rows = indexRange(0, sizes.length + all.length);
  const diagonal = fromTriplets(rows.length, rows.length, { rows, columns: rows, values: [...sizes, ...largest] });
  return ranks.some(hasDominantRows(diagonal, [...components, ...all]));
}
