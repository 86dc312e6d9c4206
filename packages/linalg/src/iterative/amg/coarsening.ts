import { type Heap, multigridKernels } from '@partita/kernels';
import type { Team } from '@partita/parallel';
import { type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import type { NearNullSpace } from '../solver/hints.ts';
import { isCoupled } from '../sparse/algebra.ts';
import { galerkinProduct, smoothProlongator, transposeOn } from '../sparse/products.ts';
import { acrossRows, addresses, inBatches, releaseMatrix } from '../sparse/rows.ts';
import type { Smoother } from './smoother.ts';
import { fitModes } from './tentative.ts';

/** The matrix with a one in each row at the column `owners[row] - offset`, unless that is negative. */
function membership(heap: Heap, owners: Int32Array, columnCount: number, offset = 0): SparseMatrix {
  const rowCount = owners.length;
  const [rowStarts, columns] = [heap.int32(rowCount + 1), heap.int32(rowCount)];
  let size = 0;
  for (let row = 0; row < rowCount; row++) {
    if (owners[row] >= offset) columns[size++] = owners[row] - offset;
    rowStarts[row + 1] = size;
  }
  return { rowCount, columnCount, rowStarts, columns, values: heap.float64(size).fill(1) };
}

/** Each node's aggregate, counted from 1 with 0 for none, and the thresholds of its strong neighbours. */
function aggregate(team: Team, graph: SparseMatrix, strength: number) {
  const { heap } = team;
  const kernels = heap.load(multigridKernels);
  const size = graph.rowCount;
  const [thresholds, founders, owners] = [heap.float64(size), heap.int32(size), heap.int32(size)];
  const operands = [...addresses(graph), thresholds.byteOffset] as const;
  let count = 0;
  const gather = (into: Int32Array, whole: boolean): void =>
    inBatches(0, size, (first, end) => {
      count = kernels.gather(first, end, ...operands, into.byteOffset, whole, count);
    });
  acrossRows(team, 'strongest', graph, strength, thresholds.byteOffset);
  gather(founders, true);
  acrossRows(team, 'attach', graph, thresholds.byteOffset, founders.byteOffset, owners.byteOffset);
  gather(owners, false);
  heap.release(founders);
  return { owners, count, thresholds };
}

/** The pulls between nodes of several unknowns: the norms of the blocks of the matrix, scaled by its diagonal. */
function nodeGraph(team: Team, matrix: SparseMatrix, scales: Float64Array, space: NearNullSpace): SparseMatrix {
  const { heap } = team;
  const { rowCount, rowStarts, columns, values } = matrix;
  const squares = heap.float64(values.length);
  for (let row = 0; row < rowCount; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      squares[k] = Math.abs(values[k] * scales[row] * values[k] * scales[columns[k]]);
    }
  }
  const spread = membership(heap, space.nodes, space.nodeCount);
  const collect = transposeOn(heap, spread);
  const graph = galerkinProduct(team, collect, withValues(matrix, squares), spread);
  for (let node = 0; node < graph.rowCount; node++) {
    for (let k = graph.rowStarts[node]; k < graph.rowStarts[node + 1]; k++) {
      // The tiny diagonal gives the pulls their sign, and lets no node count as dominant.
      graph.values[k] = graph.columns[k] === node ? 1e-30 : -Math.sqrt(graph.values[k]);
    }
  }
  heap.release(squares);
  for (const passing of [spread, collect]) releaseMatrix(heap, passing);
  return graph;
}

/**
 * The prolongator of smoothed aggregation (Vanek, Mandel and Brezina 1996), on the heap. Its range holds the near-null
 * space, which is the constant if none is given; `coarseSpace` is that space on the next level.
 */
export function coarsen(
  team: Team,
  matrix: SparseMatrix,
  { scales, radius }: Smoother,
  strength: number,
  space?: NearNullSpace,
): { prolongator: SparseMatrix; coarseSpace?: NearNullSpace } {
  const { heap } = team;
  const graph = space ? nodeGraph(team, matrix, scales, space) : matrix;
  const { owners, count, thresholds } = aggregate(team, graph, strength);
  if (space) releaseMatrix(heap, graph);
  const fit = space && fitModes(heap, space, owners, count, (row) => isCoupled(matrix, row));
  const tentative = fit?.tentative ?? membership(heap, owners, count, 1);
  // Moving weak entries to the diagonal preserves the constant, but no other mode.
  const jacobi = { weight: 1.45 / radius, scales, thresholds: space ? undefined : thresholds };
  const prolongator = smoothProlongator(team, tentative, matrix, jacobi);
  releaseMatrix(heap, tentative);
  heap.release(owners, thresholds);
  return { prolongator, coarseSpace: fit?.coarseSpace };
}
