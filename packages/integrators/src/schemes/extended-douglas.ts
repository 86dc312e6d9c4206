import type { SplitSystem } from '../split-system.ts';
import { type Scheme, wholeRate, workVectors } from './scheme.ts';
import { stabilizingCorrections } from './stabilizing-corrections.ts';

/** A Douglas step, and a second sweep anchored at its result: Arrarás et al. 2017, equation 5.1. */
export function hundsdorferVerwer(system: SplitSystem, theta: number): Scheme {
  const { space } = system;
  const rate = wholeRate(system);
  const correct = stabilizingCorrections(system);
  const [increment, early, late] = workVectors(system, 3);
  return (t, dt, u, ends) => {
    rate(t, u, early);
    space.combine(increment, [dt, early]);
    correct(t + dt, theta * dt, { t, u }, increment, ends);
    space.combine(u, [1, u], [1, increment]);
    rate(t + dt, u, late);
    space.combine(increment, [-1, increment], [dt / 2, early], [dt / 2, late]);
    // Anchor and result have the same boundary values here, so there is nothing to correct.
    correct(t + dt, theta * dt, { t: t + dt, u }, increment);
    space.combine(u, [1, u], [1, increment]);
  };
}

/** The modified Craig-Sneyd method, equation 5.2; theta = 1/2 gives Craig and Sneyd's own. */
export function craigSneyd(system: SplitSystem, theta: number): Scheme {
  const { space, explicit } = system;
  const rate = wholeRate(system);
  const correct = stabilizingCorrections(system);
  const [increment, predicted, total, explicitRate, known] = workVectors(system, 5);
  return (t, dt, u, ends) => {
    // v_0 = u + dt F(t, u) + theta dt (change of F_0) + (1/2 - theta) dt (change of F)
    rate(t, u, total, explicitRate);
    space.combine(known, [(1 / 2 + theta) * dt, total], [-theta * dt, explicitRate]);
    space.combine(increment, [dt, total]);
    correct(t + dt, theta * dt, { t, u }, increment, ends);
    space.combine(predicted, [1, u], [1, increment]);
    if (theta === 1 / 2) explicit?.evaluate(t + dt, predicted, explicitRate);
    else rate(t + dt, predicted, total, explicitRate);
    space.combine(increment, [1, known], [(1 / 2 - theta) * dt, total], [theta * dt, explicitRate]);
    correct(t + dt, theta * dt, { t, u }, increment, ends);
    space.combine(u, [1, u], [1, increment]);
  };
}
