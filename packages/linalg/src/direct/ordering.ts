import { orderingKernels } from '@partita/kernels';
import type { NodeGraph } from './graph.ts';
import { type Scratch, withScratch } from './scratch.ts';

/** Where the unknowns lie: `dimension` coordinates for each. It only guides the ordering. */
export interface Geometry {
  readonly coordinates?: Float64Array;
  readonly dimension?: number;
}

/** The address of the tree of a fill-reducing elimination, as the kernel `eliminate` describes it. */
export function eliminationTree(graph: NodeGraph, _geometry: Geometry, scratch: Scratch): number {
  const { size, edges, starts, neighbours, weights } = graph;
  const tree = scratch.int32(4 * size).byteOffset;
  withScratch(scratch.heap, (inner) => {
    const [stages, work] = [size, 20 * size + 2 * edges].map((length) => inner.int32(length).byteOffset);
    scratch.heap.load(orderingKernels).eliminate(size, starts, neighbours, weights, stages, tree, work);
  });
  return tree;
}
