import type { Scratch } from '@partita/kernels';
import { orderingKernels } from '@partita/kernels';
import type { SparsePattern } from '../sparse-matrix.ts';

/** A square pattern on a heap, by the addresses of its compressed rows. */
export interface Graph {
  readonly size: number;
  readonly edges: number;
  readonly starts: number;
  readonly neighbours: number;
}

/** A graph without loops, in which each node stands for the unknowns that have the same neighbours. */
export interface NodeGraph extends Graph {
  readonly weights: number;
  /** One unknown of each node. */
  readonly leaders: number;
  /** The node of each unknown, or -1 for a nearly full row. */
  readonly nodeOf: Int32Array;
}

export function graphOf({ rowCount: size, rowStarts, columns }: SparsePattern, scratch: Scratch): Graph {
  return { size, edges: rowStarts[size], starts: scratch.addressOf(rowStarts), neighbours: scratch.addressOf(columns) };
}

/** The transposed graph; `entries` gives the index of each of its edges in the original. */
export function transposed(graph: Graph, scratch: Scratch): Graph & { readonly entries: number } {
  const { size, edges } = graph;
  const [starts, neighbours, entries] = [size + 1, edges, edges].map((length) => scratch.int32(length).byteOffset);
  scratch.heap.load(orderingKernels).transpose(size, graph.starts, graph.neighbours, starts, neighbours, entries);
  return { size, edges, starts, neighbours, entries };
}

export function symmetrised(graph: Graph, scratch: Scratch): Graph {
  const kernels = scratch.heap.load(orderingKernels);
  const { size } = graph;
  if (kernels.isSymmetric(size, graph.starts, graph.neighbours, scratch.int32(size).byteOffset)) return graph;
  const mirror = transposed(graph, scratch);
  const starts = scratch.int32(size + 1);
  const neighbours = scratch.int32(2 * graph.edges).byteOffset;
  kernels.unite(size, graph.starts, graph.neighbours, mirror.starts, mirror.neighbours, starts.byteOffset, neighbours);
  return { size, edges: starts[size], starts: starts.byteOffset, neighbours };
}

export function compressed(graph: Graph, scratch: Scratch): NodeGraph {
  const { size: unknowns } = graph;
  const nodeOf = scratch.int32(unknowns);
  const starts = scratch.int32(unknowns + 1);
  const [leaders, weights, neighbours, work] = [unknowns, unknowns, graph.edges, 2 * unknowns].map(
    (length) => scratch.int32(length).byteOffset,
  );
  const size = scratch.heap
    .load(orderingKernels)
    .compress(
      unknowns,
      graph.starts,
      graph.neighbours,
      nodeOf.byteOffset,
      leaders,
      weights,
      starts.byteOffset,
      neighbours,
      work,
    );
  return { size, edges: starts[size], starts: starts.byteOffset, neighbours, weights, leaders, nodeOf };
}
