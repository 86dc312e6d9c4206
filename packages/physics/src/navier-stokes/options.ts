import { InputError } from '@partita/diagnostics';
import type { FormulaContext } from '@partita/formula';
import { readTolerance } from '../solver.ts';
import type { FlowSolver } from './settings.ts';

export interface FlowOptions extends Required<Pick<FlowSolver, 'scheme' | 'schur'>> {
  readonly method: 'auto' | 'lu' | 'gcg-mr';
  readonly tolerance: number;
  readonly iterations: number;
}

export function readOptions(solver: FlowSolver, isUnsteady: boolean, formulas: FormulaContext): FlowOptions {
  const { scheme = 'auto', schur, method = schur ? 'gcg-mr' : 'auto' } = solver;
  const refuse = (key: string, reason: string): InputError => new InputError(reason, { path: ['solver', key] });
  if (!isUnsteady && scheme !== 'auto' && scheme !== 'coupled') {
    throw refuse('scheme', `'${scheme}' is a way to take time steps, but the flow is steady`);
  }
  if (schur && (method === 'lu' || method === 'direct')) throw refuse('schur', `the method '${method}' needs none`);
  return {
    // Who names a solver for the coupled system wants it used.
    scheme: !isUnsteady || (scheme === 'auto' && method !== 'auto') ? 'coupled' : scheme,
    method: method === 'direct' ? 'lu' : method,
    schur: schur ?? 'convection-diffusion',
    tolerance: readTolerance(solver.tolerance, formulas, ['solver', 'tolerance']) ?? 1e-3,
    iterations: formulas.integer(solver.iterations ?? 1000, ['solver', 'iterations']),
  };
}
