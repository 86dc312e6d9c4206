import type { Formula } from '@partita/formula';
import type { ImplicitMethod, SmoothedMethod, SplitMethod } from '@partita/integrators';
import type { SolverSettings } from '@partita/linalg';
import type { ByRegion } from '../by-region.ts';
import type { FluxCondition, ValueCondition } from '../conditions.ts';
import type { EarlierResult } from '../earlier-result.ts';
import type { TimeSpan } from '../time.ts';
import type { MimeticSettings } from './mimetic/settings.ts';
import type { ParabolicSmoothingSettings } from './smoothed/settings.ts';

/** A formula, one for each axis, or a symmetric tensor by rows. */
export type Diffusion = Formula | Formula[] | Formula[][];

/** One field, which obeys `u_t + velocity . grad u = div(diffusion grad u) + reaction`. */
export interface ReactingField {
  /** A formula of position, time and the fields, one for each axis, or a symmetric tensor `[[xx, xy], [xy, yy]]` of them; 0 by default. */
  diffusion?: ByRegion<Diffusion>;
  /** A formula of position, time and the fields; 0 by default, and in regions that it leaves out. */
  reaction?: ByRegion<Formula>;
  /** One formula for each coordinate. With finite differences, that for x may use slopes such as `u_x`, and so on. */
  velocity?: Formula[];
  /** A formula of position and of the fields listed before, or an earlier result; 0 by default. */
  initial?: ByRegion<Formula> | EarlierResult;
  /** Conditions by the name of a boundary or interface; `all` covers the rest of the boundary. The default is no flux. */
  boundary?: { [boundary: string]: ValueCondition | FluxCondition };
  /** The regions in which the field lives; all by default. */
  regions?: (string | number)[];
  /** The true solution, from which the summary reports the error. */
  exact?: ByRegion<Formula>;
}

/** How the transport terms are split into parts that are solved one after another, each in parallel. */
export interface DecompositionSettings {
  /**
   * `bands` (the default) has two colours and is stable at any step. `squares` (four colours) and `triangles` (six) can be
   * unstable. `directions` splits finite differences by coordinate, and is their default. `none` does not split.
   */
  layout?: 'bands' | 'squares' | 'triangles' | 'directions' | 'none';
  /** The number of blocks per direction, or one number for each. Bands then cross the direction with the most. */
  blocks?: Formula | Formula[];
  /** The full width of the zone in which one colour fades into the next. */
  overlap?: Formula;
}

/** The key `time` of a reaction-diffusion model. */
export interface ReactionDiffusionTime extends TimeSpan, ParabolicSmoothingSettings {
  /** The scheme; `modified-douglas` by default, or `craig-sneyd` if a splitting by directions leaves mixed derivatives. `backward-euler`, `theta`, `crank-nicolson`, `bdf2`, `sdirk2`, `radau-3` and `radau` solve for all terms at once. */
  method?: SplitMethod | ImplicitMethod | SmoothedMethod;
  /** The implicitness of a scheme that has one. */
  theta?: Formula;
  /** How many first steps are damped, or `auto` (the default), which damps two if the initial data are rough. */
  damping?: Formula;
  /**
   * `explicit`, `implicit` as a part of its own, or `auto` (the default): implicit if it is stiff and steps are automatic.
   * `implicit-first` puts that part before the transport. `shared` gives each direction of finite differences an equal share.
   */
  reaction?: 'explicit' | 'implicit' | 'implicit-first' | 'shared' | 'auto';
  /**
   * Boundary corrections for splitting by directions, derived from the boundary formulas; `none` by default. `direct`
   * corrects prescribed values. `iterated` takes each step twice, and corrects fluxes too.
   */
  corrections?: 'none' | 'direct' | 'iterated';
  /** Whether a two-stage scheme evaluates its first part again, instead of recovering it from the first stage. */
  reevaluate?: boolean;
}

/** Variants of finite differences that are split by directions. */
export interface DifferenceSettings {
  /**
   * How a side with a flux is treated. `conservative` (the default) balances half a cell. `one-sided` derives the value
   * there from the two next to it, and is the default with iterated corrections, which need it.
   */
  flux?: 'conservative' | 'one-sided';
  /** Whether Newton's method keeps the Jacobians of the step's start, instead of taking them at each iterate. */
  frozenJacobians?: boolean;
}

/** Newton's method for the nonlinear implicit parts. */
export interface NewtonSettings {
  /** The residual, relative to the solution, at which to stop; 1e-10 by default. */
  tolerance?: Formula;
  /** Takes exactly this many iterations, whatever the residual. */
  iterations?: Formula;
}

/** Fields that diffuse, drift and react. */
export interface ReactionDiffusion {
  physics?: 'reaction-diffusion';
  /** The unknowns, by the names that formulas use for them. */
  fields: { [name: string]: ReactingField };
  /** `finite-element` by default. */
  discretization?: 'finite-element' | 'finite-difference' | 'mimetic';
  differences?: DifferenceSettings;
  mimetic?: MimeticSettings;
  decomposition?: DecompositionSettings;
  /** Without it, the problem is steady. */
  time?: ReactionDiffusionTime;
  newton?: NewtonSettings;
  /** For a steady problem, and for the methods that solve for all terms at once. */
  solver?: SolverSettings<Formula>;
}
