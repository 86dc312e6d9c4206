import type { Formula } from '@partita/formula';
import type { SolverSettings } from '@partita/linalg';
import type { ByRegion } from '../by-region.ts';
import type { EarlierResult } from '../earlier-result.ts';
import type { Quantity } from '../weak-form/core/quantities.ts';
import type { ImplicitTime } from '../weak-form/core/solving.ts';

/** What happens at a boundary. By default nothing diffuses through it, and interfaces meet it at a right angle. */
export interface MixtureBoundary {
  /** The wetting angle in degrees, from 0 to 180, measured inside the phase with the larger value. */
  angle?: Formula;
  /** The value that the velocity brings in where it enters; by default the field's own. */
  inflow?: Formula;
  /** The diffusive inflow `n . mobility grad potential`; 0 by default. */
  flux?: Formula;
}

/** The composition c, which obeys `c_t + div(velocity c) = div(mobility grad potential) + source`. */
export interface MixtureField {
  /** The bulk free energy density f, a formula of the field. The potential is `f' - div(gradientEnergy grad c)`. */
  freeEnergy: ByRegion<Formula>;
  /** The positive factor of `|grad c|^2 / 2` in the free energy density. */
  gradientEnergy: ByRegion<Formula>;
  /** It may depend on the field, as `1 - c^2` does, and counts as zero where it is negative. 1 by default. */
  mobility?: ByRegion<Formula>;
  /** A formula for each direction of space. */
  velocity?: ByRegion<Formula[]>;
  /** 0 by default. */
  source?: ByRegion<Formula>;
  /** The state at the start. */
  initial: ByRegion<Formula> | EarlierResult;
  /** Conditions by the name of a boundary, or `all`. */
  boundary?: { [boundary: string]: MixtureBoundary };
  /** `P1` by default. */
  element?: 'P1' | 'P2';
  /** The true solution, from which the summary reports the error. */
  exact?: ByRegion<Formula>;
}

/** The linear solvers of Axelsson and Neytcheva (2011), whose C0 and B0 approximate the Jacobian. */
export interface MixtureSolver {
  /**
   * `b0` and `c0` precondition GCG-MR with B0 or with the factors of C0; `inner-outer` solves with C0 by
   * inner iterations that B0 preconditions. `inexact-c0` and `inexact-b0` take C0 for the Jacobian, and solve with it in
   * those two ways. `direct` factors the whole Jacobian. `auto`, the default, is `b0`, but turns to `direct` for a step
   * in which that is slow.
   */
  method?: 'auto' | 'b0' | 'c0' | 'inner-outer' | 'inexact-c0' | 'inexact-b0' | 'direct';
  /** `diagonal` keeps only the diagonal of the mass matrix in B0, or in C0 where that is factored. */
  mass?: 'consistent' | 'diagonal';
  /** The relative residual of GCG-MR on the Jacobian. Default: what Newton's method needs. */
  tolerance?: Formula;
  /** The relative residual of the iterations on C0; 1e-3 by default. */
  innerTolerance?: Formula;
  /** The most iterations of one solve; 300 by default. */
  iterations?: Formula;
  /** The solver of the two blocks of B0. Default: Cholesky, and on large meshes CG with AMG to 1e-3. */
  block?: SolverSettings<Formula>;
}

export interface MixtureNewton {
  /** The factor by which the residual of the first guess must fall. Default: to 1e-5 of the change in the step. */
  tolerance?: Formula;
  /** In place of `tolerance`: stops after an update whose Euclidean norm is below this. */
  update?: Formula;
  /** The most iterations of one solve; 20 by default, and 200 for the inexact methods. */
  iterations?: Formula;
  /** The first guess of a step: `extrapolated` (the default) from the last steps, or the `previous` state. */
  guess?: 'extrapolated' | 'previous';
  /** Whether updates are shortened until the residual falls; true by default. */
  lineSearch?: boolean;
}

/** The separation of a mixture into two phases. */
export interface CahnHilliard {
  physics: 'cahn-hilliard';
  /** One field, by the name that formulas use for it. Results also have its `potential`. */
  fields: { [name: string]: MixtureField };
  time: ImplicitTime;
  solver?: MixtureSolver;
  newton?: MixtureNewton;
  /** Numbers to report besides `mass` and `freeEnergy`. */
  quantities?: { [name: string]: Quantity };
  /** Further fields to write: scalar or vector formulas, averaged at the vertices. */
  derived?: { [name: string]: ByRegion<Formula | Formula[]> };
}
