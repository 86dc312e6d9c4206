import { NumericalError } from '@partita/diagnostics';
import { createSolver, SingularMatrixError } from '@partita/linalg';
import { solverHints } from './hints.ts';
import type { Strategy } from './problem.ts';
import type { FormSystem } from './system.ts';

/** What the choice of a method may count on for a matrix that serves many steps. */
const MANY_SOLVES = 100;
/** Newton's method keeps a Jacobian for a few iterations of a step. */
const FEW_SOLVES = 3;
/** Equal steps give shifts that differ by rounding. Cut to this many digits, they give one matrix. */
const SHIFT_DIGITS = 12;

/** Whether the sum of the loads is exact: a box with its own sides alone, exact quadrature, and nothing interpolated. */
function hasExactData({ forms, residual, boundaryValues }: FormSystem): boolean {
  const { grid, regions, boundaries } = forms.mesh;
  const sides = 2 * (grid?.periodic.filter((isPeriodic) => !isPeriodic).length ?? 0);
  const isBox =
    grid?.mapped === false && regions.length === 0 && boundaries.filter(({ name }) => name !== 'all').length === sides;
  return (
    isBox && residual.isExact && boundaryValues.entries.length === 0 && forms.fields.length === forms.unknowns.length
  );
}

/** Assembles the whole Jacobian and hands it to the solver of the `solver` key. It keeps both while nothing changes. */
export const wholeJacobian: Strategy = (system) => {
  const { forms, jacobian, solving, environment } = system;
  const { time } = solving;
  const isKept = jacobian.isConstant && typeof time?.step === 'number';
  const solves = isKept ? MANY_SOLVES : time && !jacobian.isLinear ? FEW_SOLVES : 1;
  // A doubt about a Jacobian on the way to the solution says nothing about the solution.
  let doubt: string | undefined;
  const warn = (message: string): void => {
    doubt = message;
  };
  const context = {
    ...solverHints(forms),
    team: forms.team,
    distribution: system.space.distribution,
    warn,
    solves,
    hasExactData: hasExactData(system),
    savedAs: time && 'solver',
  };
  const solver = createSolver(jacobian.pattern, solving.solver, context);
  let isUsable = false;
  return {
    solvesAtOnce: jacobian.isLinear,
    linearize(x, rate, exactShift) {
      const shift = Number(exactShift.toPrecision(SHIFT_DIGITS));
      if (isUsable && jacobian.isCurrent(1, shift)) return solver;
      [isUsable, doubt] = [false, undefined];
      try {
        solver.update(system.assembleJacobian(x, rate, shift).values);
      } catch (error) {
        if (!(error instanceof SingularMatrixError)) throw error;
        const cause = 'a prescribed value may be missing, as against a rigid motion, or a coefficient is zero';
        throw new NumericalError(`the matrix is singular in the equation of ${system.describe(error.row)}; ${cause}`);
      }
      isUsable = true;
      return solver;
    },
    endSolve() {
      if (doubt) environment.warn(doubt, 'solver');
    },
    save: (snapshot) => solver.save(snapshot),
    restore(snapshot) {
      isUsable = false;
      solver.restore(snapshot);
    },
    details: () => ({ linear: solver.description }),
    release() {
      solver.release();
      forms.team.heap.release(context.weights as Float64Array);
    },
  };
};
