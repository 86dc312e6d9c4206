import type { Formula } from '@partita/formula';
import type { SmoothedMethod } from '@partita/integrators';
import type { FluxCondition, ValueCondition } from '../conditions.ts';
import type { SmoothingSettings } from '../reaction-diffusion/smoothed/settings.ts';

/** One field, which obeys `u_tt = speed^2 laplace u + source`. */
export interface WaveField {
  /** A formula of position, time and the fields; 1 by default. */
  speed?: Formula;
  /** A formula of position, time and the fields; 0 by default. */
  source?: Formula;
  /** A formula of position; 0 by default. */
  initial?: Formula;
  /** The initial `u_t`, as a formula of position; 0 by default. */
  initialRate?: Formula;
  /** Conditions by the name of a side, or `all`. A flux is the outward derivative `n . grad u`, and 0 by default. */
  boundary?: { [boundary: string]: ValueCondition | FluxCondition };
  /** The true solution, from which the summary reports the error. */
  exact?: Formula;
}

export interface WaveTime extends SmoothingSettings {
  /** The initial time; 0 by default. */
  start?: Formula;
  /** The final time. */
  end: Formula;
  /** The longest step; steps are equal between output times. The default is just below the explicit limit. */
  step?: Formula;
  /** `sspc` by default. */
  method?: SmoothedMethod;
  /** The weight b0 of the new time level in the corrector; 1/4 by default, and 1/2 for `smpc`. */
  implicitness?: Formula;
}

/** Waves on an interval, a rectangle or a box. */
export interface Wave {
  physics: 'wave';
  /** The unknowns, by the names that formulas use for them. */
  fields: { [name: string]: WaveField };
  time: WaveTime;
}
