import type { Formula } from '@partita/formula';

/** The keys of `time` for the smoothed predictor-corrector methods `scpc`, `sspc` and `smpc`. */
export interface SmoothingSettings {
  /** The degree q: the smoother spans 2^q cells to each side. By default it follows the step. */
  smoothing?: Formula;
  /** The iterations in each step. By default, the fewest that are stable at the estimated spectral radius. */
  iterations?: Formula;
  /** The weight of a last Jacobi iteration, which damps what the smoother hides. Default 1, and 0 for waves. */
  jacobi?: Formula;
  /** The share of the predictor's error that `smpc` may leave; 0.1 by default. */
  remainder?: Formula;
  /** Takes the result of the first step from the fields' `exact` formulas. */
  exactStart?: boolean;
}

export interface ParabolicSmoothingSettings extends SmoothingSettings {
  /** Integrates prescribed values from their time derivatives, as van der Houwen and Sommeijer 1988 do. */
  integrateValues?: boolean;
}
