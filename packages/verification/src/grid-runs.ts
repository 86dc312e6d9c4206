// What the papers on dimension splitting share: a model with a known solution, and its errors inside the grid.
import { NumericalError } from '@partita/diagnostics';
import { COORDINATES, compile, type Formula, FormulaContext, TIME } from '@partita/formula';
import type { Model } from '@partita/model';
import type { ReactionDiffusion } from '@partita/physics';
import { solve } from './runs.ts';
import type { Value } from './tables.ts';

export type GridModel = Model & ReactionDiffusion;
type Field = ReactionDiffusion['fields'][string];

/** Finite differences on a square with `divisions` to a side. No step is damped, as in the papers. */
export function squareModel(
  divisions: number,
  fields: GridModel['fields'],
  time: NonNullable<GridModel['time']>,
  side = 1,
): GridModel {
  return {
    domain: { shape: 'rectangle', x: [0, side], y: [0, side], divisions: [divisions, divisions] },
    discretization: 'finite-difference',
    fields,
    time: { damping: 0, reaction: 'explicit', ...time },
  };
}

/** The initial and boundary values of a field, from its solution as a formula of x, y and t. */
export function fittedTo(exact: string): Field {
  return { exact, initial: exact.replaceAll(/\bt\b/g, '0'), boundary: { all: { value: exact } } };
}

/** The errors at the end of a run, over all fields at the points that do not lie on the boundary. */
export async function interiorErrors(model: GridModel): Promise<{ max: number; rms: number }> {
  const { mesh, fields, time } = (await solve(model)).solution;
  const formulas = new FormulaContext(model.parameters);
  const divisions = mesh.grid?.divisions[0] ?? 0;
  let [max, squares] = [0, 0];
  for (const { name, values } of fields) {
    const solution = formulas.formula(model.fields[name].exact as Formula, [], { space: 2, time: true });
    const exact = compile(solution, [COORDINATES[0], COORDINATES[1], TIME]);
    for (let j = 1; j < divisions; j++) {
      for (let vertex = j * (divisions + 1) + 1; vertex < (j + 1) * (divisions + 1) - 1; vertex++) {
        const error = values[vertex] - exact(mesh.points[2 * vertex], mesh.points[2 * vertex + 1], time ?? 0);
        max = Math.max(max, Math.abs(error));
        squares += error * error;
      }
    }
  }
  return { max, rms: Math.sqrt(squares / fields.length) / (divisions - 1) };
}

/** The size of a run's error, unless the run breaks down or the error exceeds `limit`. */
export async function unlessUnstable(error: Promise<number>, limit: number): Promise<Value> {
  try {
    return (await error) <= limit ? await error : 'unstable';
  } catch (failure) {
    if (failure instanceof NumericalError) return 'unstable';
    throw failure;
  }
}

/** The number of correct digits. */
export function digits(error: Value): Value {
  return error === 'unstable' ? error : -Math.log10(error);
}
