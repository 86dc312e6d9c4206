import type { Term } from '@partita/linalg';
import { extrapolation, taylorTerm } from '../march/history.ts';
import type { Method, Workspace } from './method.ts';

const GAMMA = 1 - Math.SQRT1_2;
/** The error of a step is this times dt^3 u''' / 6. */
const ERROR_SHARE = 3 * Math.SQRT2 - 4;

/** The L-stable, singly diagonally implicit Runge-Kutta method of order 2 (Alexander, 1977). Its last stage is the result. */
export function sdirk2({ stages, trend }: Workspace): Method {
  return {
    order: 2,
    step(t, dt, u) {
      const shift = 1 / (GAMMA * dt);
      stages.solve(t + GAMMA * dt, shift, [[-shift, u]], extrapolation(trend(dt, 2), GAMMA * dt), u);
      const offset: Term[] = [
        [-shift, u],
        [1 - 1 / GAMMA, stages.rate],
      ];
      const guess: Term[] = [
        [1 / GAMMA, stages.u],
        [1 - 1 / GAMMA, u],
      ];
      stages.solve(t + dt, shift, offset, guess, u);
    },
    estimate(_t, dt, u, _rate, error) {
      stages.space.combine(error, ...taylorTerm(trend(dt, 3), dt, u, ERROR_SHARE));
    },
  };
}
