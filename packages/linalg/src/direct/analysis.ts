import { InputError } from '@partita/diagnostics';
import { Heap, orderingKernels, type Scratch, withScratch } from '@partita/kernels';
import type { SparsePattern } from '../sparse-matrix.ts';
import { compressed, graphOf, symmetrised } from './graph.ts';
import { eliminationTree, type Geometry } from './ordering.ts';

export type { Geometry };

/**
 * A fill-reducing order for a pattern, and the structure of its factor: a postordered tree of supernodes, which are runs
 * of columns with the same rows below them. It is plain data, and serves any number of factors on any heap.
 */
export interface Analysis {
  readonly pattern: SparsePattern;
  /** The entries of one triangular factor, with its diagonal and the zeros that it stores. */
  readonly factorEntries: number;
  /** The unknowns in the order of elimination. Rows and columns of the factor are positions in it. */
  readonly order: Int32Array;
  /** Supernode s has the columns from `firstColumns[s]` up to `firstColumns[s + 1]`. */
  readonly firstColumns: Int32Array;
  /** The parent of each supernode; that of a root is the number of supernodes. */
  readonly parents: Int32Array;
  /** Supernode s has the rows from `below[belowStarts[s]]` up to `below[belowStarts[s + 1]]` under its columns. */
  readonly belowStarts: Int32Array;
  readonly below: Int32Array;
}

/** The zeros that are worth storing to save one supernode. With several unknowns per node, a front costs more. */
const ZEROS_PER_SUPERNODE = 8;
const ZEROS_PER_BLOCK_SUPERNODE = 40;

const MOST_ENTRIES_AT_HOME = 1_000_000;

/** A WebAssembly memory never shrinks, so analyses share one that the garbage collector may take between them. */
let workshop: WeakRef<Heap> | undefined;

function takeWorkshop(): Heap {
  const heap = workshop?.deref() ?? new Heap();
  workshop = new WeakRef(heap);
  return heap;
}

function analyseOn(scratch: Scratch, pattern: SparsePattern, geometry: Geometry): Analysis {
  const kernels = scratch.heap.load(orderingKernels);
  const given = graphOf(pattern, scratch);
  const row = kernels.findDisorder(given.size, pattern.columns.length, given.starts, given.neighbours);
  if (row >= 0)
    throw new InputError(`row ${row} of the matrix must list columns that ascend and lie within the matrix`);
  const graph = symmetrised(given, scratch);
  const nodes = compressed(graph, scratch);
  const tree = eliminationTree(nodes, geometry, scratch);

  const { size, starts, neighbours } = graph;
  const [supernodeOf, work] = [nodes.size, 2 * nodes.size + 1].map((length) => scratch.int32(length).byteOffset);
  const parents = scratch.int32(nodes.size + 1);
  const zeros = size > 1.5 * nodes.size ? ZEROS_PER_BLOCK_SUPERNODE : ZEROS_PER_SUPERNODE;
  let count = kernels.amalgamate(nodes.size, zeros, tree, supernodeOf, parents.byteOffset, work);
  // Nearly full rows form one more supernode, above all roots.
  if (nodes.nodeOf.includes(-1)) parents[count] = ++count;

  const homes = nodes.nodeOf.byteOffset;
  const [order, firstColumns, belowStarts] = [size, count + 1, count + 1].map((length) => scratch.int32(length));
  kernels.numberUnknowns(size, count, homes, supernodeOf, firstColumns.byteOffset, order.byteOffset);
  const listRows = (rows: number): void =>
    kernels.listRows(
      size,
      count,
      starts,
      neighbours,
      order.byteOffset,
      homes,
      parents.byteOffset,
      belowStarts.byteOffset,
      rows,
      work,
    );
  listRows(0);
  const below = scratch.int32(belowStarts[count]);
  listRows(below.byteOffset);

  // `slice` would copy shared memory byte by byte.
  return {
    pattern,
    factorEntries: kernels.countEntries(count, firstColumns.byteOffset, belowStarts.byteOffset),
    order: new Int32Array(order),
    firstColumns: new Int32Array(firstColumns),
    parents: new Int32Array(parents.subarray(0, count)),
    belowStarts: new Int32Array(belowStarts),
    below: new Int32Array(below),
  };
}

/**
 * Prepares the factorization of matrices with a square pattern. One that is not symmetric is treated as A + A^T. A small
 * pattern is worked on in the heap `home` of its factors, if that is given, so that those find the pages mapped.
 */
export function analyse(pattern: SparsePattern, geometry: Geometry = {}, home?: Heap): Analysis {
  const { rowCount, columnCount } = pattern;
  if (rowCount !== columnCount) {
    throw new InputError(
      `only a square matrix can be factored, and this one has ${rowCount} rows and ${columnCount} columns`,
    );
  }
  const heap = home && pattern.columns.length <= MOST_ENTRIES_AT_HOME ? home : takeWorkshop();
  return withScratch(heap, (scratch) => analyseOn(scratch, pattern, geometry));
}
