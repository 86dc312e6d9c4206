// The part of one direction is  d/dx flux + local,  where both are formulas of the fields and their slopes. The flux is
// taken between two nodes, with their mean values, and the local term at a node, with central differences.
import {
  apply,
  COORDINATES,
  dependsOn,
  differentiate,
  type Expression,
  isAffine,
  isZero,
  product,
  TIME,
  variable,
  variablesOf,
} from '@partita/formula';
import { clippedDiffusion } from '../lumped/corners.ts';
import { type GridProblem, slopeName } from './problem.ts';

export interface Terms {
  readonly flux: Expression;
  readonly local: Expression;
}

export function termsOf({ fields }: GridProblem, f: number, axis: number): Terms {
  const { name, diffusion, velocity, source } = fields[f];
  const slope = variable(slopeName(name, axis));
  const names = fields.map((field) => field.name);
  return {
    flux: product(clippedDiffusion(diffusion[axis][axis], names), slope),
    local: apply('-', source, product(velocity[axis], slope)),
  };
}

/** The variables for the values of some fields, and then for their slopes. */
export function inputsOf({ fields }: GridProblem, group: readonly number[], axis: number): string[] {
  return [...group.map((f) => fields[f].name), ...group.map((f) => slopeName(fields[f].name, axis))];
}

function formulasOf(problem: GridProblem, f: number, axis: number): Expression[] {
  const { flux, local } = termsOf(problem, f, axis);
  return [flux, local, ...problem.conditions.filter(({ field }) => field === f).map(({ expression }) => expression)];
}

/** Whether one step of Newton's method solves a stage of these fields. */
export function isLinear(problem: GridProblem, group: readonly number[], axis: number): boolean {
  const inputs = inputsOf(problem, group, axis);
  if (problem.oneSided && problem.conditions.some(({ expression }) => dependsOn(expression, inputs))) return false;
  return group.every((f) => formulasOf(problem, f, axis).every((formula) => isAffine(formula, inputs)));
}

function hasFixedMatrix(problem: GridProblem, f: number, axis: number): boolean {
  if (problem.oneSided || !isZero(problem.fields[f].source) || !isLinear(problem, [f], axis)) return false;
  const inputs = inputsOf(problem, [f], axis);
  const slopes = formulasOf(problem, f, axis).flatMap((formula) => inputs.map((name) => differentiate(formula, name)));
  return !variablesOf(...slopes).has(TIME);
}

/** Whether the coefficients along an axis are the same on all lines. */
export function hasAlikeLines(problem: GridProblem, axis: number): boolean {
  const used = variablesOf(
    ...problem.fields.flatMap(({ diffusion, velocity }) => [diffusion[axis][axis], velocity[axis]]),
  );
  return COORDINATES.every((name, other) => other === axis || !used.has(name));
}

/** Sorts the fields into those that obey u' = A u + b(t) on their own, and groups that depend on each other. */
export function sortFields(problem: GridProblem, axis: number): { fixed: number[]; groups: number[][] } {
  let groups = problem.fields.map((_, f) => [f]);
  for (const f of problem.fields.keys()) {
    const used = variablesOf(...formulasOf(problem, f, axis));
    const joined = groups.filter(
      (group) => group.includes(f) || inputsOf(problem, group, axis).some((name) => used.has(name)),
    );
    groups = [...groups.filter((group) => !joined.includes(group)), joined.flat()];
  }
  const isFixed = (group: number[]): boolean => group.length === 1 && hasFixedMatrix(problem, group[0], axis);
  return { fixed: groups.filter(isFixed).flat(), groups: groups.filter((group) => !isFixed(group)) };
}
