import type { Heap } from '@partita/kernels';
import { shared } from '@partita/parallel';

/** Items, each of which joins its row nodes to its column nodes. */
export interface Link {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** Which nodes of one set meet which of another. */
export interface NodeGraph {
  readonly rowStarts: Int32Array;
  /** On the heap, for the caller to release. */
  readonly columns: Int32Array;
  /** For each link, item, local row and local column, the position of the column within the row. */
  readonly slots: readonly (Uint8Array | Int32Array)[];
}

interface Shape {
  readonly count: number;
  readonly width: number;
}

/** The positions at which each node occurs in the links' rows, as if those were one array. */
function occurrences(
  links: readonly Link[],
  count: number,
  heap: Heap,
): { starts: Int32Array; positions: Int32Array; most: number } {
  const starts = heap.int32(count + 1);
  for (const { rows } of links) for (let i = 0; i < rows.length; i++) starts[rows[i]]++;
  let most = starts[0];
  for (let node = 1; node <= count; node++) {
    most = Math.max(most, starts[node]);
    starts[node] += starts[node - 1];
  }
  const positions = heap.int32(starts[count]);
  let position = positions.length;
  for (const { rows } of links.toReversed()) {
    for (let i = rows.length - 1; i >= 0; i--) positions[--starts[rows[i]]] = --position;
  }
  return { starts, positions, most };
}

/**
 * If `rowNodes` and `columnNodes` are the same set, the graph has the whole diagonal. It works on the heap, where the
 * solvers will use the same pages again.
 */
function nodeGraph(rowNodes: Shape, columnNodes: Shape, links: readonly Link[], heap: Heap): NodeGraph {
  const { count, width: rowWidth } = rowNodes;
  const { width } = columnNodes;
  const { starts, positions, most } = occurrences(links, count, heap);
  const longest = 1 + most * width;
  const slots = links.map(({ rows }) =>
    longest <= 256 ? shared(Uint8Array, rows.length * width) : shared(Int32Array, rows.length * width),
  );
  const firsts = new Int32Array(links.length + 1);
  links.forEach(({ rows }, k) => {
    firsts[k + 1] = firsts[k] + rows.length;
  });
  const rowStarts = new Int32Array(count + 1);
  /** Where each column was last put. A position before the current row means that the row lacks it. */
  const placed = heap.int32(columnNodes.count).fill(-1);
  const met = new Int32Array(longest);

  const addRow = (row: number, columns: Int32Array): void => {
    const start = rowStarts[row];
    let end = start;
    if (rowNodes === columnNodes) {
      placed[row] = start;
      columns[end++] = row;
    }
    for (let i = starts[row], link = 0, next = 0; i < starts[row + 1]; i++) {
      while (positions[i] >= firsts[link + 1]) link++;
      const table = links[link].columns;
      const first = (((positions[i] - firsts[link]) / rowWidth) | 0) * width;
      for (let k = first; k < first + width; k++) {
        const column = table[k];
        met[next++] = column;
        if (placed[column] >= start) continue;
        placed[column] = start;
        let at = end++;
        for (; at > start && columns[at - 1] > column; at--) columns[at] = columns[at - 1];
        columns[at] = column;
      }
    }
    for (let at = start; at < end; at++) placed[columns[at]] = at;
    for (let i = starts[row], link = 0, next = 0; i < starts[row + 1]; i++) {
      while (positions[i] >= firsts[link + 1]) link++;
      const table = slots[link];
      const first = (positions[i] - firsts[link]) * width;
      for (let k = first; k < first + width; k++) table[k] = placed[met[next++]] - start;
    }
    rowStarts[row + 1] = end;
  };

  // Rows are mostly less than half as long as their bound.
  let columns = heap.int32(count + longest + Math.ceil(0.4 * positions.length * width));
  for (let row = 0; row < count; row++) {
    if (rowStarts[row] + longest > columns.length) {
      const full = columns;
      columns = heap.int32(2 * full.length);
      columns.set(full);
      heap.release(full);
    }
    addRow(row, columns);
  }
  heap.release(starts, positions, placed);
  return { rowStarts, columns: columns.subarray(0, rowStarts[count]), slots };
}

/** Finds each graph once, for all the matrices that are laid out before `release`. */
export class NodeGraphs {
  private known: { readonly key: readonly object[]; readonly graph: NodeGraph }[] = [];

  constructor(private readonly heap: Heap) {}

  of(rowNodes: Shape, columnNodes: Shape, links: readonly Link[]): NodeGraph {
    const key = [rowNodes, columnNodes, ...links.flatMap(({ rows, columns }) => [rows, columns])];
    const found = this.known.find(
      (other) => other.key.length === key.length && other.key.every((part, i) => part === key[i]),
    );
    if (found) return found.graph;
    const graph = nodeGraph(rowNodes, columnNodes, links, this.heap);
    this.known.push({ key, graph });
    return graph;
  }

  /** The matrices stay valid. */
  release(): void {
    for (const { graph } of this.known) this.heap.release(graph.columns);
    this.known = [];
  }
}
