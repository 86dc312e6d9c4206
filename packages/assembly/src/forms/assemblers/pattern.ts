import type { SparsePattern } from '@partita/linalg';
import type { Scatter } from '../compiler/kernel.ts';
import type { Batch } from '../space/batch.ts';
import type { Field, FormSpace } from '../space/form-space.ts';
import type { Part } from './assembler.ts';
import { type NodeGraph, NodeGraphs } from './node-graph.ts';

/** Where the rows of one field meet the columns of another. */
interface Coupling {
  /** The batch and the two sides of each of the graph's links. */
  readonly links: readonly string[];
  readonly graph: NodeGraph;
  /** For each component of the row field, those of the column field that it meets. */
  readonly components: readonly (readonly number[])[];
}

/** Where each field starts if their values follow each other; the last entry is the total. */
export function offsetsOf(fields: readonly Field[]): number[] {
  return fields.reduce((offsets, { size }, i) => offsets.concat(offsets[i] + size), [0]);
}

function expand(
  { team }: FormSpace,
  rows: readonly Field[],
  couplings: readonly (readonly Coupling[])[],
  columnFields: readonly Field[],
): SparsePattern {
  const [rowOffsets, columnOffsets] = [offsetsOf(rows), offsetsOf(columnFields)];
  const size = { rowCount: rowOffsets[rows.length], columnCount: columnOffsets[columnFields.length] };
  const [only, ...others] = couplings.flat();
  if (only && others.length === 0 && rows[0].components * columnFields[0].components === 1) {
    return { ...size, rowStarts: team.heap.int32(only.graph.rowStarts), columns: team.heap.int32(only.graph.columns) };
  }
  const rowStarts = team.heap.int32(size.rowCount + 1);
  const total = couplings
    .flat()
    .reduce((sum, { graph, components }) => sum + graph.columns.length * components.flat().length, 0);
  const columns = team.heap.int32(total);
  const addRow = (row: number, own: readonly Coupling[], node: number, component: number): void => {
    let at = rowStarts[row];
    for (let j = 0; j < own.length; j++) {
      const { graph, components } = own[j];
      const met = components[component];
      const stride = columnFields[j].components;
      for (let i = graph.rowStarts[node]; i < graph.rowStarts[node + 1]; i++) {
        for (let k = 0; k < met.length; k++) columns[at++] = columnOffsets[j] + stride * graph.columns[i] + met[k];
      }
    }
    rowStarts[row + 1] = at;
  };
  rows.forEach(({ nodes, components }, i) => {
    for (let node = 0, row = rowOffsets[i]; node < nodes.count; node++) {
      for (let component = 0; component < components; component++) addRow(row++, couplings[i], node, component);
    }
  });
  return { ...size, rowStarts, columns };
}

/**
 * The pattern of a matrix, and how kernels find their entries in it. Fields and components that no term couples get no
 * entries, but each field's diagonal is there. Fields with the same nodes share one graph, and so one table of slots.
 */
export function layOut(
  space: FormSpace,
  parts: readonly Part[],
  rows: readonly Field[],
  columns: readonly Field[],
  sharedGraphs?: NodeGraphs,
): { pattern: SparsePattern; scatter: Scatter } {
  const { fields } = space;
  const batches = parts.map(({ batch }) => batch);
  const linkName = (batch: Batch, ...sides: number[]): string => [batches.indexOf(batch), ...sides].join();
  const graphs = sharedGraphs ?? new NodeGraphs(space.team);
  const couple = (row: Field, column: Field): Coupling => {
    const met = Array.from({ length: row.components }, (_, c) => new Set(row === column ? [c] : []));
    const names = new Set<string>();
    for (const { batch, terms } of parts) {
      for (const [test, trial] of terms.map(({ factors }) => factors)) {
        if (fields[test.index] !== row || fields[trial.index] !== column) continue;
        met[test.component].add(trial.component);
        names.add(linkName(batch, test.side, trial.side));
      }
    }
    const links = [...names].sort();
    const tables = links.map((name) => {
      const [batch, rowSide, columnSide] = name.split(',').map(Number);
      return {
        rows: batches[batch].table(row.nodes.ofCells, row.degree, rowSide),
        columns: batches[batch].table(column.nodes.ofCells, column.degree, columnSide),
      };
    });
    const graph = graphs.of(row.nodes, column.nodes, tables);
    return { links, graph, components: met.map((set) => [...set].sort()) };
  };
  const couplings = rows.map((row) => columns.map((column) => couple(row, column)));
  const pattern = expand(space, rows, couplings, columns);
  if (!sharedGraphs) graphs.release();
  const rowOffsets = offsetsOf(rows);

  const scatter: Scatter = (access, [test, trial], [i, j]) => {
    const [row, column] = [fields[test.index], fields[trial.index]];
    const own = couplings[rows.indexOf(row)];
    const node = access.node(row.nodes, test.side, i);
    const entry = access.entry(test.index, test.side, i, test.component, rowOffsets[rows.indexOf(row)]);
    let start = access.index(`${access.array(pattern.rowStarts)}[${entry}]`);
    for (const { graph, components } of own.slice(0, columns.indexOf(column))) {
      const { length } = components[test.component];
      if (length === 0) continue;
      const starts = access.array(graph.rowStarts);
      start = access.index(`${start} + ${length} * ${access.index(`${starts}[${node} + 1] - ${starts}[${node}]`)}`);
    }
    const { links, graph, components } = own[columns.indexOf(column)];
    const met = components[test.component];
    const slots = access.array(graph.slots[links.indexOf(linkName(access.batch, test.side, trial.side))]);
    const first = access.index(`${row.nodes.width * column.nodes.width} * item`);
    const slot = `${slots}[${first} + ${i * column.nodes.width + j}]`;
    if (met.length === 1) return [`${start} + ${access.index(slot)}`];
    return [`${start} + ${access.index(`${met.length} * ${slot}`)} + ${met.indexOf(trial.component)}`];
  };
  return { pattern, scatter };
}
