import type { SplitSystem } from '../split-system.ts';
import { EulerSweeps } from './euler-sweeps.ts';
import type { Scheme } from './scheme.ts';

/**
 * Yanenko's locally one-dimensional method: Sommeijer et al. 1981, equations 26 and 27, for any number of parts. The
 * explicit part goes first, so that the solves also damp what it makes of rough data.
 */
export function lod(system: SplitSystem): Scheme {
  const sweeps = new EulerSweeps(system);
  return (t, dt, u, ends) => {
    sweeps.explicit(t, dt, u);
    sweeps.backward(sweeps.up, t + dt, dt, u, ends?.end);
  };
}

/** The first step of Hundsdorfer and Verwer 1989, scheme 3.18, which takes F_1 at the middle of the step. */
export function lodStart(system: SplitSystem): Scheme {
  const sweeps = new EulerSweeps(system);
  return (t, dt, u) => {
    sweeps.explicit(t, dt, u);
    sweeps.backward(sweeps.up.slice(0, 1), t + dt / 2, dt, u);
    sweeps.backward(sweeps.up.slice(1), t + dt, dt, u);
  };
}
