import type { SplitSystem } from '../split-system.ts';
import { atLeastTwoParts, type Scheme, workVectors } from './scheme.ts';

/**
 * The fractional step Runge-Kutta method of Arrarás, Portero and Jorge 2009, scheme 8. Its stages take the parts in the
 * order s, ..., 1, ..., s. The paper numbers them the other way; this way two parts give `peaceman-rachford` itself.
 */
export function fsrk(system: SplitSystem): Scheme {
  const { space, explicit } = system;
  const parts = atLeastTwoParts(system);
  const outer = parts[parts.length - 1];
  const between = parts.slice(1, -1);
  const inner = [...between.toReversed(), parts[0], ...between];
  const [rhs, early, middle] = workVectors(system, explicit ? 3 : 1);
  return (t, dt, u) => {
    outer.evaluate(t, u, rhs);
    explicit?.evaluate(t, u, early);
    if (explicit) space.combine(rhs, [1, u], [dt / 2, rhs], [dt / 2, early]);
    else space.combine(rhs, [1, u], [dt / 2, rhs]);
    for (const [i, part] of inner.entries()) {
      const central = i === between.length;
      part.solve(t + dt / 2, central ? dt / 2 : dt / 4, rhs, u);
      if (central) explicit?.evaluate(t + dt / 2, u, middle);
      // The next stage adds the same term gamma F_j again, which is u - rhs.
      space.combine(rhs, [2, u], [-1, rhs]);
    }
    if (explicit) space.combine(rhs, [1, rhs], [dt, middle], [-dt / 2, early]);
    outer.solve(t + dt, dt / 2, rhs, u);
  };
}
