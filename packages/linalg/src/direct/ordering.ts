import { orderingKernels, type Scratch, withScratch } from '@partita/kernels';
import type { NodeGraph } from './graph.ts';

/** Where the unknowns lie: `dimension` coordinates for each. It only guides the ordering. */
export interface Geometry {
  readonly coordinates?: Float64Array;
  readonly dimension?: number;
}

/** Up to this many nodes, dissection gains nothing. */
const SMALL_GRAPH = 2000;
/**
 * Blocks per node in the factor. A graph with more is not like a surface, so that dissection may have failed on it, and
 * a second ordering costs little beside its factorization.
 */
const HEAVY_FILL = 80;

/** Gives the separators of a nested dissection their stages: along the coordinates, or else along graph distances. */
function dissect(graph: NodeGraph, { coordinates, dimension }: Geometry, stages: number, scratch: Scratch): void {
  const kernels = scratch.heap.load(orderingKernels);
  const { size, starts, neighbours, weights, leaders, nodeOf } = graph;
  const [keys, work] = [8 * size + 4, 18 * size + 1100].map((length) => scratch.int32(length).byteOffset);
  if (dimension && coordinates?.length === dimension * nodeOf.length) {
    kernels.projectionKeys(size, leaders, scratch.addressOf(coordinates), dimension, keys);
  } else {
    kernels.distanceKeys(size, starts, neighbours, keys, work);
  }
  kernels.dissect(size, starts, neighbours, weights, keys, stages, work);
}

function eliminate(graph: NodeGraph, stages: number, scratch: Scratch): { tree: number; entries: number } {
  const { heap } = scratch;
  const { size, edges, starts, neighbours, weights } = graph;
  const tree = scratch.int32(4 * size).byteOffset;
  const entries = withScratch(heap, (inner) => {
    const work = inner.int32(20 * size + 2 * edges).byteOffset;
    return heap.load(orderingKernels).eliminate(size, starts, neighbours, weights, stages, tree, work);
  });
  return { tree, entries };
}

/** The address of the tree of a fill-reducing elimination, as the kernel `eliminate` describes it. */
export function eliminationTree(graph: NodeGraph, geometry: Geometry, scratch: Scratch): number {
  const stages = scratch.int32(graph.size);
  if (graph.size > SMALL_GRAPH)
    withScratch(scratch.heap, (inner) => dissect(graph, geometry, stages.byteOffset, inner));
  const dissected = eliminate(graph, stages.byteOffset, scratch);
  if (graph.size <= SMALL_GRAPH || dissected.entries * graph.size <= HEAVY_FILL * graph.nodeOf.length ** 2)
    return dissected.tree;
  const greedy = eliminate(graph, stages.fill(0).byteOffset, scratch);
  return greedy.entries < dissected.entries ? greedy.tree : dissected.tree;
}
