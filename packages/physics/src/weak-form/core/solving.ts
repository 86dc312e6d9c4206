import type { Formula, FormulaContext } from '@partita/formula';
import type { ImplicitMethod, ImplicitOptions } from '@partita/integrators';
import type { NewtonOptions, SolverSettings } from '@partita/linalg';
import { readSolver, readTolerance } from '../../solver.ts';
import { readStepping, type TimeSpan } from '../../time.ts';

/** The key `time` of a physics whose steps are implicit in all terms. */
export interface ImplicitTime extends TimeSpan {
  /** `bdf2` by default. `radau` and `radau-3` are Radau IIA of orders 5 and 3. */
  method?: ImplicitMethod;
  /** The implicitness of the method `theta`, from 1/2 (the default) to 1. */
  theta?: Formula;
  /** How many first steps are each replaced by two backward Euler half steps, to damp rough data; `auto` by default. */
  damping?: Formula;
}

/** Damped Newton's method, for equations that are not linear. */
export interface DampedNewton {
  /** The factor by which the residual must fall. Default: `solver.tolerance`, or else what the time steps need, or 1e-10. */
  tolerance?: Formula;
  /** The most iterations of one solve; 50 by default, and 20 within a time step. */
  iterations?: Formula;
}

/** The keys of a model that say how a form problem is solved. */
export interface FormSolving {
  /** Without it, the problem is steady. */
  time?: ImplicitTime;
  /** How to solve the linear systems. */
  solver?: SolverSettings<Formula>;
  newton?: DampedNewton;
}

/** The same, evaluated. */
export interface Solving {
  readonly time?: ImplicitOptions & { start: number };
  readonly solver: SolverSettings;
  readonly newton: NewtonOptions;
}

export function readSolving({ time, solver = {}, newton = {} }: FormSolving, formulas: FormulaContext): Solving {
  const linear = readSolver(solver, formulas);
  const tolerance = readTolerance(newton.tolerance, formulas, ['newton', 'tolerance']) ?? linear.tolerance;
  return {
    time: time && { ...readStepping(time, formulas), method: time.method },
    solver: linear,
    newton: {
      ...(tolerance !== undefined && { tolerance }),
      ...(newton.iterations !== undefined && {
        iterations: formulas.integer(newton.iterations, ['newton', 'iterations']),
      }),
    },
  };
}
