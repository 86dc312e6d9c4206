import { module } from '../generated/diffusion.ts';
import type { Heap } from './heap.ts';

/** The edges of a graph, each listed in the row of one of its ends. */
export interface Edges {
  readonly starts: Int32Array;
  /** For each row, and for each edge's other end: the entry of the first lane in the vectors. */
  readonly own: Int32Array;
  readonly other: Int32Array;
  /** One or two lanes for each edge, interleaved. */
  readonly weights: Float64Array;
  readonly lanes: number;
}

/** Short calls let the engine switch to its optimised code within the first product. */
const ROWS_PER_CALL = 2048;

/** Gives the function that adds factor M^-1 (sum of weight (u_other - u_own)) to `out`. Vectors lie on `heap`. */
export function edgeExchange(
  heap: Heap,
  edges: Edges,
  inverseMass: Float64Array,
): (factor: number, u: Float64Array, out: Float64Array) => void {
  const kernel = heap.load(module)[edges.lanes === 2 ? 'exchangePair' : 'exchange'];
  const byteOffsets = (entries: Int32Array): number => {
    const offsets = heap.int32(entries);
    for (let i = 0; i < offsets.length; i++) offsets[i] *= 8;
    return offsets.byteOffset;
  };
  const rows = edges.own.length;
  const starts = heap.int32(edges.starts).byteOffset;
  const own = byteOffsets(edges.own);
  const other = byteOffsets(edges.other);
  const weights = heap.float64(edges.weights).byteOffset;
  const mass = inverseMass.byteOffset;
  return (factor, u, out) => {
    for (let row = 0; row < rows; row += ROWS_PER_CALL) {
      const count = Math.min(ROWS_PER_CALL, rows - row);
      kernel(count, starts + 4 * row, own + 4 * row, other, weights, mass, factor, u.byteOffset, out.byteOffset);
    }
  };
}
