import {
  apply,
  dependsOn,
  differentiate,
  type Expression,
  isAffine,
  product,
  sum,
  TIME,
  variable,
} from '@partita/formula';
import { findEntry, type SparsePattern } from '@partita/linalg';
import type { GeneralOperator } from '../operators.ts';
import { type CellKernel, cellKernel } from './cell-kernel.ts';
import { atCorner } from './corners.ts';
import { linearElement } from './element.ts';
import { type CompiledBoundary, compileBoundary, type LocalBoundary, localBoundary } from './local-boundary.ts';
import type { LocalMesh } from './local-mesh.ts';
import type { LumpedProblem, Transport } from './problem.ts';

interface CompiledField {
  readonly field: Transport;
  readonly boundary: CompiledBoundary;
  /** What the cell gives to each corner. */
  readonly gain: CellKernel;
  /** The derivatives of the gains: by corner, by the corner varied, by the field varied. */
  readonly slopes: CellKernel;
}

function compileField(problem: LumpedProblem, group: readonly number[], f: number): CompiledField {
  const field = problem.fields[f];
  const names = group.map((g) => problem.fields[g].name);
  const { stiffness } = linearElement(problem, field);
  const at = (corner: number): Expression => variable(atCorner(field.name, corner));
  // Differences keep a constant field exactly at rest.
  const gains = stiffness.map((row, a) =>
    sum(row.flatMap((entry, b) => (b === a ? [] : product(entry, apply('-', at(a), at(b)))))),
  );
  const slopes = gains.flatMap((gain) =>
    gains.flatMap((_, b) => names.map((name) => differentiate(gain, atCorner(name, b)))),
  );
  return {
    field,
    boundary: compileBoundary(problem, f, names),
    gain: cellKernel(problem, group, gains),
    slopes: cellKernel(problem, group, slopes),
  };
}

export function variation(fields: readonly Transport[]): GeneralOperator['varies'] {
  const names = fields.map(({ name }) => name);
  const inflows = fields.flatMap((field) => field.inflows.map(({ expression }) => expression));
  const coefficients = [
    ...fields.flatMap((field) => [...field.diffusion, ...field.velocity]),
    ...inflows.flatMap((inflow) => names.map((name) => differentiate(inflow, name))),
  ];
  if (coefficients.some((entry) => dependsOn(entry, names)) || !inflows.every((inflow) => isAffine(inflow, names)))
    return 'with the solution';
  return coefficients.some((entry) => dependsOn(entry, [TIME])) ? 'with time' : 'never';
}

/** The graph with each entry replaced by a full block. */
export function blockPattern({ rowCount, rowStarts, columns }: SparsePattern, size: number): SparsePattern {
  const starts = new Int32Array(rowCount * size + 1);
  const expanded = new Int32Array(columns.length * size * size);
  let filled = 0;
  for (let row = 0; row < rowCount * size; row++) {
    const node = Math.floor(row / size);
    for (let entry = rowStarts[node]; entry < rowStarts[node + 1]; entry++) {
      for (let slot = 0; slot < size; slot++) expanded[filled++] = columns[entry] * size + slot;
    }
    starts[row + 1] = filled;
  }
  return { rowCount: rowCount * size, columnCount: rowCount * size, rowStarts: starts, columns: expanded };
}

/** Transport that is nonlinear, changes with time, is not symmetric or couples fields. The group's fields are interleaved. */
class CoupledTransport implements GeneralOperator {
  readonly pattern: SparsePattern;
  readonly positions: Int32Array;
  readonly geometry: GeneralOperator['geometry'];
  private readonly inverseMass: Float64Array;
  private readonly boundaries: LocalBoundary[];
  private readonly state: Float64Array;
  private readonly element: Float64Array;
  /** For each cell and pair of corners, how far into the first corner's rows the second corner's columns lie. */
  private readonly offsets: Int32Array;

  constructor(
    private readonly mesh: LocalMesh,
    group: readonly number[],
    private readonly fields: readonly CompiledField[],
    readonly varies: GeneralOperator['varies'],
  ) {
    const { problem, patch, cellNodes, corners } = mesh;
    const graph = mesh.graph();
    const size = group.length;
    this.pattern = blockPattern(graph, size);
    this.positions = new Int32Array(this.pattern.rowCount).map(
      (_, row) => patch.nodes[Math.floor(row / size)] * problem.fields.length + group[row % size],
    );
    const { dimension } = problem.nodes;
    const coordinateOf = (i: number): number =>
      mesh.points[Math.floor(i / dimension / size) * dimension + (i % dimension)];
    this.geometry = {
      coordinates: new Float64Array(mesh.points.length * size).map((_, i) => coordinateOf(i)),
      dimension,
    };
    this.inverseMass = Float64Array.from(this.positions, (entry) => problem.inverseMass[entry]);
    this.boundaries = fields.map(({ boundary }) => localBoundary(mesh, boundary));
    this.state = new Float64Array(this.positions.length);
    this.element = new Float64Array(corners * corners * size);
    this.offsets = new Int32Array(cellNodes.length * corners).map((_, pair) => {
      const corner = Math.floor(pair / corners);
      const row = cellNodes[corner];
      return (
        size * (findEntry(graph, row, cellNodes[corner - (corner % corners) + (pair % corners)]) - graph.rowStarts[row])
      );
    });
  }

  rate(t: number, v: Float64Array, out: Float64Array): void {
    const { corners, cellNodes, patch } = this.mesh;
    const { element, inverseMass } = this;
    const size = this.fields.length;
    const state = this.constrained(t, v);
    out.fill(0);
    this.fields.forEach(({ field, gain }, slot) => {
      for (let i = 0; i < patch.cells.length; i++) {
        const cell = patch.cells[i];
        const piece = field.pieceOfCell ? field.pieceOfCell[cell] : 0;
        if (piece < 0) continue;
        gain(element, cell, piece, t, state, cellNodes, i * corners);
        for (let a = 0; a < corners; a++)
          out[cellNodes[i * corners + a] * size + slot] += patch.weights[cell] * element[a];
      }
      for (const { local, area, inflow } of this.boundaries[slot].inflows) {
        out[local * size + slot] += area * inflow.value(patch.nodes[local], t, state, local * size);
      }
    });
    for (let row = 0; row < out.length; row++) out[row] *= inverseMass[row];
  }

  jacobian(t: number, v: Float64Array, values: Float64Array): void {
    const { corners, cellNodes, patch } = this.mesh;
    const { element, inverseMass, offsets } = this;
    const { rowCount, rowStarts, columns } = this.pattern;
    const size = this.fields.length;
    const state = this.constrained(t, v);
    values.fill(0);
    this.fields.forEach(({ field, slopes }, slot) => {
      for (let i = 0; i < patch.cells.length; i++) {
        const cell = patch.cells[i];
        const piece = field.pieceOfCell ? field.pieceOfCell[cell] : 0;
        if (piece < 0) continue;
        slopes(element, cell, piece, t, state, cellNodes, i * corners);
        let next = 0;
        for (let a = i * corners; a < (i + 1) * corners; a++) {
          const start = rowStarts[cellNodes[a] * size + slot];
          for (let pair = a * corners; pair < (a + 1) * corners; pair++) {
            for (let other = 0; other < size; other++)
              values[start + offsets[pair] + other] += patch.weights[cell] * element[next++];
          }
        }
      }
      for (const { local, area, inflow } of this.boundaries[slot].inflows) {
        const start = findEntry(this.pattern, local * size + slot, local * size);
        inflow.slopes.forEach((slope, other) => {
          values[start + other] += area * slope(patch.nodes[local], t, state, local * size);
        });
      }
    });
    for (let row = 0; row < rowCount; row++) {
      for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
        values[entry] =
          inverseMass[row] === 0 || inverseMass[columns[entry]] === 0 ? 0 : values[entry] * inverseMass[row];
      }
    }
  }

  private constrained(t: number, v: Float64Array): Float64Array {
    this.state.set(v);
    this.boundaries.forEach(({ values }, slot) => {
      for (const [local, value] of values)
        this.state[local * this.fields.length + slot] = value(this.mesh.patch.nodes[local], t);
    });
    return this.state;
  }
}

/** Compiles a group of fields, and gives the function that sets them up on a patch. */
export function generalOperators(
  problem: LumpedProblem,
  group: readonly number[],
): (mesh: LocalMesh) => GeneralOperator {
  const fields = group.map((f) => compileField(problem, group, f));
  const varies = variation(fields.map(({ field }) => field));
  return (mesh) => new CoupledTransport(mesh, group, fields, varies);
}
