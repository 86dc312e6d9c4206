import type { Heap } from '@partita/kernels';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import type { NearNullSpace } from '../solver/hints.ts';

/** On an aggregate, a mode depends on those before it if orthogonalising leaves less than this share of it. */
const DEPENDENT = 1e-9;

/**
 * Orthonormalises the modes on each aggregate, by modified Gram-Schmidt. The bases are the columns of the tentative
 * prolongator, and the coefficients are the coarse modes. `owners` holds each node's aggregate from 1, or 0 for none.
 */
export function fitModes(
  heap: Heap,
  { modes, nodes }: NearNullSpace,
  owners: Int32Array,
  count: number,
  isFree: (row: number) => boolean,
): { tentative: SparseMatrix; coarseSpace: NearNullSpace } {
  const rowCount = nodes.length;
  const width = modes.length;
  const members = Array.from({ length: count }, (): number[] => []);
  for (let row = 0; row < rowCount; row++) {
    if (owners[nodes[row]] > 0 && isFree(row)) members[owners[nodes[row]] - 1].push(row);
  }

  // Every row gets room for all modes; the products skip the zeros that stay.
  const rowStarts = heap.int32(rowCount + 1);
  for (let row = 0; row <= rowCount; row++) rowStarts[row] = row * width;
  const [columns, values] = [heap.int32(rowCount * width), heap.float64(rowCount * width)];
  const dot = (rows: number[], a: number, b: number): number => {
    let sum = 0;
    for (const row of rows) sum += values[row * width + a] * values[row * width + b];
    return sum;
  };
  const coarseModes = modes.map(() => new Float64Array(count * width));
  const coarseNodes: number[] = [];
  members.forEach((rows, aggregate) => {
    const first = coarseNodes.length;
    modes.forEach((mode, m) => {
      const rank = coarseNodes.length - first;
      for (const row of rows) values[row * width + rank] = mode[row];
      const whole = Math.sqrt(dot(rows, rank, rank));
      for (let earlier = 0; earlier < rank; earlier++) {
        const share = dot(rows, earlier, rank);
        coarseModes[m][first + earlier] = share;
        for (const row of rows) values[row * width + rank] -= share * values[row * width + earlier];
      }
      const left = Math.sqrt(dot(rows, rank, rank));
      const isNew = left > DEPENDENT * whole;
      for (const row of rows) {
        values[row * width + rank] *= isNew ? 1 / left : 0;
        columns[row * width + rank] = first + rank;
      }
      if (!isNew) return;
      coarseModes[m][first + rank] = left;
      coarseNodes.push(aggregate);
    });
  });
  return {
    tentative: { rowCount, columnCount: coarseNodes.length, rowStarts, columns, values },
    coarseSpace: { modes: coarseModes, nodes: Int32Array.from(coarseNodes), nodeCount: count },
  };
}
