import type { Formula } from '@partita/formula';
import type { ByRegion } from '../by-region.ts';

export interface PrescribedField {
  /** E on this boundary, as a formula of position and time. */
  value: Formula;
}

export interface SheetCurrent {
  /** A current along E, per length of this boundary or interface. On a boundary it prescribes the tangential H. */
  current: Formula;
}

/** A `conductor` has E = 0, a `magnetic` wall has no tangential H, and `absorbing` lets out what meets it head-on. */
export type Wall = 'conductor' | 'magnetic' | 'absorbing' | PrescribedField | SheetCurrent;

/** The electric field: along y on an interval, and along z on a plane domain. */
export interface ElectricField {
  /** A formula of position; 0 by default. */
  initial?: Formula;
  /** Conditions by the name of a boundary or interface, or `all`. The rest of the boundary is a `conductor`. */
  boundary?: { [boundary: string]: Wall };
  /** The true solution, from which the summary reports the error. */
  exact?: Formula;
}

/** The magnetic field: one formula, along z, on an interval, and `[Hx, Hy]` on a plane domain. */
export interface MagneticField {
  /** Formulas of position; 0 by default. */
  initial?: Formula | Formula[];
  /** The true solution, from which the summary reports the error. */
  exact?: Formula | Formula[];
}

export interface MaxwellTime {
  /** The initial time; 0 by default. */
  start?: Formula;
  /** The final time. */
  end: Formula;
  /** The longest step; steps are equal between output times. The default suits the bulk of the mesh. */
  step?: Formula;
  /** `component-splitting` by default. `component-splitting-4` is its composition of order four. */
  method?: 'component-splitting' | 'component-splitting-4' | 'explicit' | 'trapezoidal';
  /** Where component splitting is implicit, as a condition on position. By default, wherever the step requires it. */
  implicit?: Formula;
}

/** Maxwell's equations, `permeability H_t = -curl E` and `permittivity E_t = curl H - conductivity E - current`. */
export interface Maxwell {
  physics: 'maxwell';
  /** A positive formula of position, or one for each region; 1 by default. */
  permittivity?: ByRegion<Formula>;
  /** A positive formula of position, or one for each region; 1 by default. */
  permeability?: ByRegion<Formula>;
  /** A formula of position, or one for each region; 0 by default. */
  conductivity?: ByRegion<Formula>;
  /** The density of the source current along E: a formula of position and time, or one for each region; 0 by default. */
  current?: ByRegion<Formula>;
  fields?: { E?: ElectricField; H?: MagneticField };
  /** `finite-difference` is the staggered grid, and the default on intervals and rectangular grids. */
  discretization?: 'finite-difference' | 'finite-element';
  time: MaxwellTime;
}
