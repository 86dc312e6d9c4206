import {
  apply,
  buildFunction,
  COORDINATES,
  type Expression,
  emit,
  substitute,
  TIME,
  variable,
  ZERO,
} from '@partita/formula';
import { atCorner } from './corners.ts';
import { linearElement } from './element.ts';
import { type LumpedProblem, PIECE, type Transport } from './problem.ts';

/**
 * Writes the values of some expressions on one cell to `out`. The fields of the group are read from `values`, where
 * those of the cell's corners start at `cornerNodes[corner] * group size`, for the corners from `firstCorner` on.
 */
export type CellKernel = (
  out: Float64Array,
  cell: number,
  piece: number,
  t?: number,
  values?: Float64Array,
  cornerNodes?: Int32Array,
  firstCorner?: number,
) => void;

/** The JavaScript that reads the coordinates of the corners of `cell`. */
function cornerSources({ cellDimension, spaceDimension }: LumpedProblem['mesh']): Map<string, string> {
  const sources = new Map<string, string>();
  for (let corner = 0; corner <= cellDimension; corner++) {
    const vertex = `cells[cell * ${cellDimension + 1} + ${corner}]`;
    for (const [axis, name] of COORDINATES.entries())
      sources.set(atCorner(name, corner), `points[${vertex} * ${spaceDimension} + ${axis}]`);
  }
  return sources;
}

export function cellKernel(
  problem: LumpedProblem,
  group: readonly number[],
  expressions: readonly Expression[],
): CellKernel {
  const { cellDimension, points, cells } = problem.mesh;
  const sources = cornerSources(problem.mesh).set(TIME, 't').set(PIECE, 'piece');
  for (let corner = 0; corner <= cellDimension; corner++) {
    for (const [slot, f] of group.entries()) {
      sources.set(
        atCorner(problem.fields[f].name, corner),
        `values[nodes[first + ${corner}] * ${group.length} + ${slot}]`,
      );
    }
  }
  const { statements, values } = emit(expressions, (name) => sources.get(name) as string);
  const body = [statements, ...values.map((value, i) => `out[${i}] = ${value};`)].join('\n');
  return buildFunction(['out', 'cell', 'piece', 't', 'values', 'nodes', 'first'], body, { points, cells });
}

/** For a run of a patch's cells, writes their weighted entries above the diagonal: by cell, by pair of corners, by field. */
export type CouplingKernel = (
  list: Int32Array,
  weights: Float64Array,
  start: number,
  end: number,
  out: Float64Array,
) => void;

/** For fields with constant symmetric matrices. They share one loop, which works out each cell's geometry once. */
export function couplingKernel(problem: LumpedProblem, fields: readonly Transport[]): CouplingKernel {
  const { points, cells } = problem.mesh;
  const sources = cornerSources(problem.mesh);
  const lanes = fields.map((field, lane) => {
    const piece = field.pieceOfCell ? variable(PIECE + lane) : ZERO;
    sources.set(PIECE + lane, `pieces[${lane}][cell]`);
    return linearElement(problem, field)
      .stiffness.flatMap((row, a) => row.slice(a + 1))
      .map((entry) => apply('if', apply('<', piece, ZERO), ZERO, substitute(entry, new Map([[PIECE, piece]]))));
  });
  const entries = lanes[0].flatMap((_, pair) => lanes.map((lane) => lane[pair]));
  const { statements, values } = emit(entries, (name) => sources.get(name) as string);
  const body = `for (let i = start, next = 0; i < end; i++) {
    const cell = list[i];
    ${statements}
    ${values.map((value) => `out[next++] = weights[cell] * ${value};`).join('\n')}
  }`;
  const pieces = fields.map(({ pieceOfCell }) => pieceOfCell);
  return buildFunction(['list', 'weights', 'start', 'end', 'out'], body, { points, cells, pieces });
}
