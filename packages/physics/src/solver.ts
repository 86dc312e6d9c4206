import { InputError, type KeyPath } from '@partita/diagnostics';
import type { Formula, FormulaContext } from '@partita/formula';
import { readSolverSettings, type SolverSettings } from '@partita/linalg';
import { under } from './places.ts';

/** Reads a model's `solver`. */
export function readSolver(
  solver: SolverSettings<Formula>,
  formulas: FormulaContext,
  path: KeyPath = ['solver'],
): SolverSettings {
  return under(path)(() => readSolverSettings(solver, (formula, key) => formulas.number(formula, [key])));
}

/** Reads a relative tolerance, if one is given. */
export function readTolerance(
  formula: Formula | undefined,
  formulas: FormulaContext,
  path: KeyPath,
): number | undefined {
  if (formula === undefined) return undefined;
  const value = formulas.positive(formula, path);
  if (value >= 1) throw new InputError('must be less than 1', { path });
  return value;
}
