import { dependsOn, TIME } from '@partita/formula';
import { findEntry, indexRange, type SparsePattern } from '@partita/linalg';
import { type FieldGroup, groupFields } from '../lumped/field-groups.ts';
import { blockPattern, variation } from '../lumped/general-operator.ts';
import type { Patch } from '../lumped/problem.ts';
import type { GeneralOperator, LocalOperator } from '../operators.ts';
import { type QuadGrid, reflectedIndex } from './grid.ts';
import { type BlockKernels, blockKernels, gainingSlots } from './kernels.ts';
import type { MimeticProblem } from './problem.ts';
import { assembleSymmetric } from './symmetric.ts';

/** A patch, whose `cells` are blocks and whose `nodes` are grid cells, with those numbered from zero. */
interface LocalGrid {
  readonly patch: Patch;
  /** The nine-point stencil. */
  readonly graph: SparsePattern;
  /** The cells of each block. */
  readonly locals: Int32Array;
  /** For each block, gaining slot and slot: how far into the row of the first the column of the second lies. */
  readonly offsets: Uint8Array;
}

function ninePointGraph(grid: QuadGrid, cells: Int32Array, localOf: (cell: number) => number): SparsePattern {
  const [nx] = grid.divisions;
  const rowStarts = new Int32Array(cells.length + 1);
  const columns = new Int32Array(9 * cells.length);
  let filled = 0;
  cells.forEach((cell, row) => {
    const start = filled;
    for (let k = 0; k < 9; k++) {
      const i = reflectedIndex(grid, 0, (cell % nx) + (k % 3) - 1);
      const j = reflectedIndex(grid, 1, Math.floor(cell / nx) + Math.floor(k / 3) - 1);
      const column = localOf(i + nx * j);
      let at = filled;
      while (at > start && columns[at - 1] > column) at--;
      if (column < 0 || (at > start && columns[at - 1] === column)) continue;
      if (at < filled) columns.copyWithin(at + 1, at, filled);
      columns[at] = column;
      filled++;
    }
    rowStarts[row + 1] = filled;
  });
  return { rowCount: cells.length, columnCount: cells.length, rowStarts, columns: columns.subarray(0, filled) };
}

function localGrid(problem: MimeticProblem, patch: Patch): LocalGrid {
  const { cells: blocks, nodes } = patch;
  const numbers = new Int32Array(nodes[nodes.length - 1] - nodes[0] + 1).fill(-1);
  for (let i = 0; i < nodes.length; i++) numbers[nodes[i] - nodes[0]] = i;
  const localOf = (cell: number): number => numbers[cell - nodes[0]] ?? -1;
  const graph = ninePointGraph(problem.grid, nodes, localOf);
  const slots = problem.blocks.width ** 2;
  const gaining = gainingSlots(problem);
  const locals = new Int32Array(blocks.length * slots);
  const offsets = new Uint8Array(locals.length * gaining.length);
  for (let i = 0, at = 0; i < blocks.length; i++) {
    for (let slot = 0; slot < slots; slot++)
      locals[i * slots + slot] = localOf(problem.blocks.cells[blocks[i] * slots + slot]);
    for (const gainer of gaining) {
      const row = locals[i * slots + gainer];
      for (let slot = 0; slot < slots; slot++)
        offsets[at++] = findEntry(graph, row, locals[i * slots + slot]) - graph.rowStarts[row];
    }
  }
  return { patch, graph, locals, offsets };
}

/** The diffusion of a group of fields, which are interleaved, with each block counted by its weight in the patch. */
class MimeticTransport implements GeneralOperator {
  readonly pattern: SparsePattern;
  readonly positions: Int32Array;
  readonly geometry: GeneralOperator['geometry'];
  readonly varies: GeneralOperator['varies'];
  private readonly size: number;
  private readonly slots: number;
  private readonly gaining: readonly number[];
  private readonly inverseAreas: Float64Array;
  private readonly kernels: BlockKernels[][];
  private readonly scratch: Float64Array;

  constructor(
    problem: MimeticProblem,
    group: readonly number[],
    private readonly local: LocalGrid,
    kernelsOf: (block: number) => BlockKernels[],
  ) {
    const { grid, fields, blocks } = problem;
    const { nodes, cells } = local.patch;
    const size = group.length;
    const cellOf = (row: number): number => nodes[Math.floor(row / size)];
    [this.size, this.slots, this.gaining] = [size, blocks.width ** 2, gainingSlots(problem)];
    this.pattern = blockPattern(local.graph, size);
    this.positions = new Int32Array(nodes.length * size).map(
      (_, row) => cellOf(row) * fields.length + group[row % size],
    );
    const coordinates = new Float64Array(2 * nodes.length * size).map(
      (_, k) => grid.centres[2 * cellOf(k >> 1) + (k & 1)],
    );
    this.geometry = { coordinates, dimension: 2 };
    this.varies = variation(group.map((f) => fields[f]));
    this.inverseAreas = new Float64Array(nodes.length).map((_, i) => 1 / grid.areas[nodes[i]]);
    this.kernels = Array.from(cells, (block) => kernelsOf(block));
    this.scratch = new Float64Array(this.gaining.length * this.slots);
  }

  rate(t: number, v: Float64Array, out: Float64Array): void {
    const { size, slots, gaining, kernels, scratch, inverseAreas } = this;
    const { locals } = this.local;
    const { cells: blocks, weights } = this.local.patch;
    out.fill(0);
    for (let i = 0; i < blocks.length; i++) {
      for (let f = 0; f < size; f++) {
        kernels[i][f].gains(scratch, blocks[i], t, v, locals, i * slots);
        for (let k = 0; k < gaining.length; k++) {
          const cell = locals[i * slots + gaining[k]];
          out[cell * size + f] += weights[blocks[i]] * inverseAreas[cell] * scratch[k];
        }
      }
    }
  }

  jacobian(t: number, v: Float64Array, values: Float64Array): void {
    const { size, slots, gaining, kernels, scratch, inverseAreas } = this;
    const { locals, offsets } = this.local;
    const { cells: blocks, weights } = this.local.patch;
    values.fill(0);
    for (let i = 0; i < blocks.length; i++) {
      for (let pair = 0; pair < size * size; pair++) {
        const f = Math.floor(pair / size);
        const slopes = kernels[i][f].slopes[pair % size];
        if (!slopes) continue;
        slopes(scratch, blocks[i], t, v, locals, i * slots);
        for (let k = 0; k < gaining.length; k++) {
          const cell = locals[i * slots + gaining[k]];
          const start = this.pattern.rowStarts[cell * size + f] + (pair % size);
          const weight = weights[blocks[i]] * inverseAreas[cell];
          for (let at = k * slots; at < (k + 1) * slots; at++)
            values[start + size * offsets[i * scratch.length + at]] += weight * scratch[at];
        }
      }
    }
  }
}

function compileGroup(
  problem: MimeticProblem,
  { fields, symmetric }: FieldGroup,
): (local: LocalGrid) => LocalOperator[] {
  const systems = symmetric ? fields.map((f) => [f]) : [fields];
  const kernels = systems.map((group) => blockKernels(problem, group));
  const conditions = fields.flatMap((f) => [...problem.fields[f].values, ...problem.fields[f].inflows]);
  const use = (names: string[]): boolean => conditions.some(({ expression }) => dependsOn(expression, names));
  // A flux that depends on the fields reads them extrapolated to the rim, which is not symmetric.
  const isSelfAdjoint = symmetric && problem.form === 'symmetric' && !use(problem.fields.map(({ name }) => name));
  return (local) => {
    const operators = systems.map((group, g) => new MimeticTransport(problem, group, local, kernels[g]));
    if (!isSelfAdjoint) return operators;
    const areas = Float64Array.from(local.patch.nodes, (cell) => problem.grid.areas[cell]);
    return [assembleSymmetric(operators, areas, !use([TIME]))];
  };
}

/** Gives the function that sets up a patch: one operator for each group of fields that are solved together. */
export function mimeticOperators(problem: MimeticProblem): (patch: Patch) => LocalOperator[] {
  const builders = groupFields(problem.fields).map((group) => compileGroup(problem, group));
  return (patch) => {
    const local = localGrid(problem, patch);
    return builders.flatMap((build) => build(local));
  };
}

/** The diffusion of all fields on the whole grid, as one operator. */
export function unsplitMimeticOperator(problem: MimeticProblem): GeneralOperator {
  const cells = indexRange(0, problem.blocks.centres.length / 2);
  const whole = {
    cells,
    nodes: indexRange(0, problem.grid.areas.length),
    weights: new Float64Array(cells.length).fill(1),
  };
  const group = [...problem.fields.keys()];
  return new MimeticTransport(problem, group, localGrid(problem, whole), blockKernels(problem, group));
}
