import type { Formula } from '@partita/formula';
import type { CouplingOptions } from '@partita/integrators';
import type { Fluid } from '../navier-stokes/settings.ts';
import type { TimeSpan } from '../time.ts';

/** One of the two fluids. */
export interface Phase {
  density: Formula;
  /** The dynamic viscosity. */
  viscosity: Formula;
}

/** The fluid whose volume, centroid and rise velocity are reported: the bubble or the drop. */
export interface InnerPhase extends Phase {
  /** Where it is at the start: a condition such as `hypot(x, y) < 0.25`, or a formula that is positive there. */
  initial: Formula;
}

/** The diffuse layer that stands for the interface. */
export interface DiffuseInterface {
  /** The phase is `tanh(d / (sqrt(2) width))` at the distance d. Default: 0.6 of the size of the cells on the interface. */
  width?: Formula;
  /** Default: `3 width^2 speed / surfaceTension`, with the speed that gravity, tension and boundaries suggest. */
  mobility?: Formula;
}

/** Two fluids that do not mix, and what to report of them. */
export interface TwoFluids
  extends Pick<Fluid, 'boundary' | 'velocity' | 'pressure' | 'definitions' | 'quantities' | 'derived' | 'solver'> {
  /** The field `phase` is 1 in it. */
  inner: InnerPhase;
  /** The field `phase` is -1 in it. */
  outer: Phase;
  surfaceTension: Formula;
  /** An acceleration, such as `[0, -9.81]`. The pressure includes the weight of the fluids. */
  gravity?: Formula[];
  /** In degrees, measured inside the inner fluid: one for all walls, or by the name of a boundary. 90 by default. */
  contactAngle?: Formula | { [boundary: string]: Formula };
  interface?: DiffuseInterface;
  /** How the phase and the flow take turns; the scheme is `extrapolated` by default. */
  coupling?: CouplingOptions<Formula>;
}

/** Cahn-Hilliard with Navier-Stokes. */
export interface TwoPhaseFlow extends TwoFluids {
  physics: 'two-phase-flow';
  /** Without `step` or `tolerance`, the step is fixed, and short enough for capillary waves and the expected speed. */
  time: TimeSpan;
}

/** The same as a part of a coupled model. */
export interface TwoPhasePart extends TwoFluids {
  physics: 'two-phase-flow';
  time?: {
    /** The part divides each step of the model into equal steps that are no longer than this; by default as it needs. */
    step?: Formula;
  };
}
