import { type LinearSolver, Newton, type VectorSpace } from '@partita/linalg';
import type { FieldEntries } from '../march/field-scales.ts';
import type { Resumable } from '../march/stepper.ts';
import type { ImplicitSystem, Stage } from './implicit-system.ts';

/** The system F(t, u, u') = 0, by its residual and its Jacobian. */
export interface ImplicitEquations extends Partial<Resumable> {
  readonly space: VectorSpace;
  readonly fields?: readonly FieldEntries[];
  /** Sets `out` to F(t, u, rate). */
  residual(t: number, u: Float64Array, rate: Float64Array, out: Float64Array): void;
  /** A solver for dF/du + shift dF/du'. It stays the caller's, who may hand out the same one while it is valid. */
  linearize(t: number, u: Float64Array, rate: Float64Array, shift: number): Pick<LinearSolver, 'solve'> | ExactSolve;
}

/** Sets `x` to the solution for the right-hand side `b`. */
export type ExactSolve = (x: Float64Array, b: Float64Array) => void;

function asSolver(solver: Pick<LinearSolver, 'solve'> | ExactSolve): Pick<LinearSolver, 'solve'> {
  if (typeof solver !== 'function') return solver;
  return {
    solve(x, b) {
      solver(x, b);
      return { iterations: 0, residual: 0, history: [], limitedByRounding: false };
    },
  };
}

/** A solve that needs more iterations than this is better off with a shorter step. */
const MOST_ITERATIONS = 20;

/** Solves the stages of `equations` by damped Newton. A Jacobian is kept within a step while it converges fast. */
export function withNewton(equations: ImplicitEquations): ImplicitSystem {
  const { space, fields } = equations;
  const rate = space.create();
  let stage: Stage;
  const newton = new Newton(space, {
    residual(out, u) {
      space.combine(rate, [stage.shift, u], [1, stage.offset]);
      equations.residual(stage.t, u, rate, out);
    },
    linearize: (u) => asSolver(equations.linearize(stage.t, u, rate, stage.shift)),
  });
  return {
    space,
    fields,
    save: (snapshot) => equations.save?.(snapshot),
    restore: (snapshot) => equations.restore?.(snapshot),
    beginStep: () => newton.forgetJacobian(),
    solveStage(next, u) {
      stage = next;
      const { tolerance } = stage;
      newton.solve(u, {
        tolerance,
        updateTolerance: tolerance,
        iterations: MOST_ITERATIONS,
        reuseJacobian: true,
        stopAfter: stage.newtonSteps,
      });
    },
  };
}
