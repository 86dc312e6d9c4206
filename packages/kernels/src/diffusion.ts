import { module } from '../generated/diffusion.ts';
import type { Heap } from './heap.ts';
import { withScratch } from './scratch.ts';

/** One or two symmetric matrices on the same pattern, in compressed rows. */
export interface Stiffness {
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array;
  readonly lanes: readonly Float64Array[];
}

export interface Cells {
  readonly nodeCount: number;
  readonly count: number;
  readonly corners: number;
  readonly lanes: number;
  /** For the cells from `start` up to `end`, writes their nodes, and for each pair of corners an entry for each lane. */
  describe(start: number, end: number, nodes: Int32Array, entries: Float64Array): void;
}

/** Short calls let the engine switch to its optimised code early. */
const BATCH = 1024;
const LINK_BYTES = 24;

/** Adds up element matrices whose rows sum to zero. */
export function assembleStiffness(heap: Heap, cells: Cells): Stiffness {
  const kernels = heap.load(module);
  const { nodeCount, count, corners, lanes } = cells;
  return withScratch(heap, (scratch) => {
    const pairs = (BATCH * corners * (corners - 1)) / 2;
    const [nodes, entries] = [scratch.int32(BATCH * corners), scratch.float64(pairs * lanes)];
    const heads = scratch.int32(nodeCount).byteOffset;
    let [free, end] = [0, 0];
    for (let start = 0; start < count; start += BATCH) {
      if (end - free < pairs * LINK_BYTES) {
        const links = scratch.float64((4 * pairs * LINK_BYTES) / 8);
        [free, end] = [links.byteOffset, links.byteOffset + links.byteLength];
      }
      const size = Math.min(BATCH, count - start);
      cells.describe(start, start + size, nodes, entries);
      free += kernels.addCouplings(size, corners, lanes, nodes.byteOffset, entries.byteOffset, heads, free);
    }
    const starts = scratch.int32(nodeCount + 1);
    kernels.countRows(nodeCount, heads, starts.byteOffset);
    const [columns, values] = [scratch.int32(starts[nodeCount]), scratch.float64(starts[nodeCount])];
    const fill = (_: unknown, lane: number): Float64Array => {
      const next = scratch.int32(starts).byteOffset;
      kernels.fillRows(nodeCount, lane, heads, starts.byteOffset, next, columns.byteOffset, values.byteOffset);
      return new Float64Array(values);
    };
    return {
      lanes: Array.from({ length: lanes }, fill),
      rowStarts: new Int32Array(starts),
      columns: new Int32Array(columns),
    };
  });
}

/**
 * Gives the function that adds factor M^-1 (sum of -K_ij (u_j - u_i)) to `out`. Vectors lie on `heap`, and `positions`
 * has the entry of each row's first lane in them.
 */
export function edgeExchange(
  heap: Heap,
  { rowStarts, columns, lanes }: Stiffness,
  positions: Int32Array,
  inverseMass: Float64Array,
): (factor: number, u: Float64Array, out: Float64Array) => void {
  const kernels = heap.load(module);
  const fanBytes = 16 + 24 * lanes.length;
  const fans = withScratch(heap, (scratch) => {
    const [pattern, neighbours, places] = [rowStarts, columns, positions].map((array) => scratch.addressOf(array));
    const list = (lane: number, values: number, target: number): number =>
      kernels.listFans(positions.length, lanes.length, lane, pattern, neighbours, values, places, target);
    const room = heap.float64((list(0, 0, 0) * fanBytes) / 8);
    for (const [lane, values] of lanes.entries()) list(lane, scratch.addressOf(values), room.byteOffset);
    return room;
  });
  const kernel = lanes.length === 2 ? kernels.exchangePair : kernels.exchange;
  const [end, stride, mass] = [fans.byteOffset + fans.byteLength, BATCH * fanBytes, inverseMass.byteOffset];
  return (factor, u, out) => {
    for (let first = fans.byteOffset; first < end; first += stride)
      kernel(first, Math.min(end, first + stride), mass, factor, u.byteOffset, out.byteOffset);
  };
}
