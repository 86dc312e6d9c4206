import type { Term } from '@partita/linalg';
import { backwardDifference, bdfError, extrapolation, taylorTerm } from '../march/history.ts';
import type { Method, Workspace } from './method.ts';

/** The first guess of a step, from `count` states, or from more while each corrects it less than the one before. */
function guessOf({ stages, trend }: Pick<Workspace, 'stages' | 'trend'>, dt: number, count: number): Term[] {
  const { space, system, u: scratch } = stages;
  const past = trend(dt, system.wantsCloseGuess ? Number.POSITIVE_INFINITY : count);
  const from = (states: number): Term[] => extrapolation(past.slice(0, states), dt);
  if (past.length <= count) return from(count);
  const correction = (states: number): number => {
    const fewer = from(states - 1);
    space.combine(scratch, ...from(states).map(([weight, u], i): Term => [weight - (fewer[i]?.[0] ?? 0), u]));
    return space.norm(scratch);
  };
  let states = count;
  for (let last = correction(states); states < past.length; states++) {
    const next = correction(states + 1);
    if (!(next < last)) break;
    last = next;
  }
  return from(states);
}

/** The backward differentiation formula of order 1 or 2, with the coefficients of the steps actually taken. */
export function backwardDifferentiation({ stages, history, trend }: Workspace, order: number): Method {
  return {
    order,
    step(t, dt, u) {
      const { shift, terms } = backwardDifference(history.before(dt, order), dt);
      stages.solve(t + dt, shift, terms, guessOf({ stages, trend }, dt, order + 1), u);
    },
    estimate(_t, dt, u, _rate, error) {
      stages.space.combine(error, ...bdfError(trend(dt, order + 1), dt, u));
    },
  };
}

/**
 * The theta method as u_new = u + dt ((1 - theta) u' + theta u'_new), with F = 0 at the end of the step. Unlike the
 * form that averages F, this meets the constraints there and needs no second form of F.
 */
export function thetaMethod({ stages, rate, trend }: Workspace, theta: number): Method {
  return {
    order: theta === 1 / 2 ? 2 : 1,
    step(t, dt, u) {
      const shift = 1 / (theta * dt);
      const offset: Term[] = [
        [-shift, u],
        [1 - 1 / theta, rate],
      ];
      stages.solve(t + dt, shift, offset, guessOf({ stages, trend }, dt, 3), u);
    },
    estimate(_t, dt, u, _rate, error) {
      // (theta - 1/2) dt^2 u'' + dt^3 u''' / 12
      const second = theta === 1 / 2 ? [] : taylorTerm(trend(dt, 2), dt, u, 2 * theta - 1);
      stages.space.combine(error, ...taylorTerm(trend(dt, 3), dt, u, 1 / 2), ...second);
    },
  };
}
