import { buildFunction, COORDINATES, type Expression, emit, TIME } from '@partita/formula';
import { atCorner } from './corners.ts';
import { type LumpedProblem, PIECE } from './problem.ts';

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

export function cellKernel(
  problem: LumpedProblem,
  group: readonly number[],
  expressions: readonly Expression[],
): CellKernel {
  const { cellDimension, spaceDimension, points, cells } = problem.mesh;
  const sources = new Map([
    [TIME, 't'],
    [PIECE, 'piece'],
  ]);
  for (let corner = 0; corner <= cellDimension; corner++) {
    COORDINATES.forEach((name, axis) => {
      sources.set(
        atCorner(name, corner),
        `points[cells[cell * ${cellDimension + 1} + ${corner}] * ${spaceDimension} + ${axis}]`,
      );
    });
    group.forEach((f, slot) => {
      sources.set(
        atCorner(problem.fields[f].name, corner),
        `values[nodes[first + ${corner}] * ${group.length} + ${slot}]`,
      );
    });
  }
  const { statements, values } = emit(expressions, (name) => sources.get(name) as string);
  const body = [statements, ...values.map((value, i) => `out[${i}] = ${value};`)].join('\n');
  return buildFunction(['out', 'cell', 'piece', 't', 'values', 'nodes', 'first'], body, { points, cells });
}
