import type { Term } from '@partita/linalg';
import { backwardDifference, bdfError, extrapolation, History } from '../march/history.ts';
import type { Stepper } from '../march/stepper.ts';
import type { Corrector, Strategy } from './corrector.ts';
import type { GridSystem } from './grid-system.ts';
import { swinging } from './polynomials.ts';

/** The pair below is stable while the iteration leaves between minus this share and all of the predictor's error. */
export const FIRST_ORDER_BOUND = 1 / 3;

const DAMPING: Strategy = {
  polynomials: swinging(0.05, 0.05),
  smoothing: 0,
  mostSmoothing: 0,
  jacobi: 0,
  counts: false,
};

/** Backward Euler, iterated without smoothing, which damps every frequency of rough data. */
export function dampedEuler({ space }: GridSystem, corrector: Corrector): Stepper {
  return {
    order: 1,
    step(t, dt, u) {
      space.copy(corrector.known, u);
      corrector.solve(DAMPING, t + dt, dt, u);
    },
  };
}

/** Linear extrapolation, corrected by BDF2: van der Houwen and Sommeijer 1988, section 7.2, for any steps. */
export function firstOrder(
  { space }: GridSystem,
  initial: Float64Array,
  corrector: Corrector,
  strategy: Strategy,
): Stepper {
  const history = new History(space, 4);
  history.push(0, initial);
  return {
    order: 2,
    step(t, dt, u) {
      const past = history.before(dt, 2);
      const { shift, terms } = backwardDifference(past, dt);
      space.combine(corrector.known, ...terms.map(([weight, state]): Term => [-weight / shift, state]));
      space.combine(u, ...extrapolation(past, dt));
      corrector.solve(strategy, t + dt, 1 / shift, u);
    },
    estimate(_t, dt, u, error) {
      space.combine(error, ...bdfError(history.before(dt, 3), dt, u));
      corrector.addHiddenError(u, error);
    },
    accept: (dt, u) => history.push(dt, u),
    save(snapshot) {
      for (const part of [history, corrector]) part.save(snapshot);
    },
    restore(snapshot) {
      for (const part of [history, corrector]) part.restore(snapshot);
    },
  };
}
