import { type Heap, shared, toShared } from '@partita/kernels';
import { defineJob, type Member, shareOf, Team } from '@partita/parallel';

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
interface Occurrences {
  readonly starts: Int32Array;
  readonly positions: Int32Array;
  readonly most: number;
}

interface Task extends Occurrences, NodeGraph {
  readonly rowNodes: Shape;
  readonly columnNodes: Shape;
  readonly hasDiagonal: boolean;
  readonly links: readonly Link[];
  /** For each member, where it has put its columns, from a start up to an end. The end is -1 if they did not fit. */
  readonly stretches: Int32Array;
}

/** With fewer occurrences, a second thread would have finished before its code is optimised. */
const LEAST_SHARED = 500_000;

function occurrences(links: readonly Link[], count: number, heap: Heap): Occurrences {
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

/** Gives a function that writes a row's sorted columns from `start` on and its slots, and gives the end of the columns. */
function rowWriter(task: Task): (row: number, start: number) => number {
  const { links, starts, positions, columns, slots, hasDiagonal } = task;
  const [rowWidth, width] = [task.rowNodes.width, task.columnNodes.width];
  const firsts = new Int32Array(links.length + 1);
  links.forEach(({ rows }, k) => {
    firsts[k + 1] = firsts[k] + rows.length;
  });
  /** One more than where each column was last put. A position before the current row means that the row lacks it. */
  const placed = new Int32Array(task.columnNodes.count);
  const met = new Int32Array(task.most * width);

  return (row, start) => {
    let end = start;
    if (hasDiagonal) {
      placed[row] = start + 1;
      columns[end++] = row;
    }
    for (let i = starts[row], link = 0, next = 0; i < starts[row + 1]; i++) {
      while (positions[i] >= firsts[link + 1]) link++;
      const table = links[link].columns;
      const first = (((positions[i] - firsts[link]) / rowWidth) | 0) * width;
      for (let k = first; k < first + width; k++) {
        const column = table[k];
        met[next++] = column;
        if (placed[column] > start) continue;
        placed[column] = start + 1;
        let at = end++;
        for (; at > start && columns[at - 1] > column; at--) columns[at] = columns[at - 1];
        columns[at] = column;
      }
    }
    for (let at = start; at < end; at++) placed[columns[at]] = at + 1;
    for (let i = starts[row], link = 0, next = 0; i < starts[row + 1]; i++) {
      while (positions[i] >= firsts[link + 1]) link++;
      const table = slots[link];
      const first = (positions[i] - firsts[link]) * width;
      for (let k = first; k < first + width; k++) table[k] = placed[met[next++]] - 1 - start;
    }
    return end;
  };
}

/** Each member writes a run of rows into its own part of `columns`, and their lengths into `rowStarts`. */
const graphJob = defineJob('assembly/node-graph', (task: Task, member: Member) => {
  const writeRow = rowWriter(task);
  const longest = 1 + task.most * task.columnNodes.width;
  const [start, limit] = shareOf(member, task.columns.length);
  let end = start;
  for (let [row, last] = shareOf(member, task.rowNodes.count); row < last && end >= 0; row++) {
    const next = end + longest > limit ? -1 : writeRow(row, end);
    task.rowStarts[row + 1] = next - end;
    end = next;
  }
  task.stretches.set([start, end], 2 * member.index);
  return { release(): void {} };
});

/**
 * If `rowNodes` and `columnNodes` are the same set, the graph has the whole diagonal. It works on the heap, where the
 * solvers will use the same pages again.
 */
function nodeGraph(rowNodes: Shape, columnNodes: Shape, given: readonly Link[], whole: Team): NodeGraph {
  const { heap } = whole;
  const { count } = rowNodes;
  const { width } = columnNodes;
  const found = occurrences(given, count, heap);
  const team = found.positions.length < LEAST_SHARED ? new Team(heap) : whole;
  const links = given.map((link) =>
    team.size > 1 ? { rows: toShared(link.rows), columns: toShared(link.columns) } : link,
  );
  const longest = 1 + found.most * width;
  const slots = links.map(({ rows }) =>
    longest <= 256 ? shared(Uint8Array, rows.length * width) : shared(Int32Array, rows.length * width),
  );
  const [rowStarts, stretches] = [shared(Int32Array, count + 1), shared(Int32Array, 2 * team.size)];
  const shapes = { rowNodes: { count, width: rowNodes.width }, columnNodes: { count: columnNodes.count, width } };
  const task = { ...found, ...shapes, hasDiagonal: rowNodes === columnNodes, links, slots, rowStarts, stretches };

  // Rows are mostly less than half as long as their bound.
  for (let room = count + team.size * longest + Math.ceil(0.4 * found.positions.length * width); ; room *= 2) {
    const columns = heap.int32(room);
    team.hire(graphJob, { ...task, columns }).release();
    if (stretches.includes(-1)) {
      heap.release(columns);
      continue;
    }
    for (let at = 2, end = stretches[1]; at < stretches.length; end += stretches[at + 1] - stretches[at], at += 2)
      columns.copyWithin(end, stretches[at], stretches[at + 1]);
    for (let row = 0; row < count; row++) rowStarts[row + 1] += rowStarts[row];
    heap.release(found.starts, found.positions);
    return { rowStarts, columns: columns.subarray(0, rowStarts[count]), slots };
  }
}

/** Finds each graph once, for all the matrices that are laid out before `release`. */
export class NodeGraphs {
  private known: { readonly key: readonly object[]; readonly graph: NodeGraph }[] = [];

  constructor(private readonly team: Team) {}

  of(rowNodes: Shape, columnNodes: Shape, links: readonly Link[]): NodeGraph {
    const key = [rowNodes, columnNodes, ...links.flatMap(({ rows, columns }) => [rows, columns])];
    const found = this.known.find(
      (other) => other.key.length === key.length && other.key.every((part, i) => part === key[i]),
    );
    if (found) return found.graph;
    const graph = nodeGraph(rowNodes, columnNodes, links, this.team);
    this.known.push({ key, graph });
    return graph;
  }

  /** The matrices stay valid. */
  release(): void {
    for (const { graph } of this.known) this.team.heap.release(graph.columns);
    this.known = [];
  }
}
