import type { Formula } from '@partita/formula';
import type { ByRegion } from '../by-region.ts';
import type { EarlierResult } from '../earlier-result.ts';
import type { Adaptation } from '../weak-form/core/adaptive.ts';
import type { Quantity } from '../weak-form/core/quantities.ts';
import type { DampedNewton, ImplicitTime } from '../weak-form/core/solving.ts';

/** What is given on a boundary: exactly one of these. */
export interface FlowCondition {
  /** The velocity of an inlet or of a moving wall: formulas of position and time. */
  velocity?: Formula | Formula[];
  /** The speed at which fluid enters through a flat boundary, along its normal. */
  inflow?: Formula;
  /** The pressure at an opening, through which fluid may enter or leave. */
  pressure?: Formula;
  /** The force on the fluid for each unit of area; `n` is the outward normal. Zero gives a free boundary. */
  traction?: Formula | Formula[];
}

/** `slip` is a wall without friction. `outflow` lets fluid leave at zero pressure. */
export type FlowBoundary = 'no-slip' | 'slip' | 'outflow' | FlowCondition;

/** The velocity or the pressure. */
export interface FlowField {
  /** What formulas and results call it; `u` and `p` by default. */
  name?: string;
  /** The state at the start, or the first guess of a steady flow; 0 by default. */
  initial?: ByRegion<Formula | Formula[]> | EarlierResult;
  /** The true solution, from which the summary reports the error. */
  exact?: ByRegion<Formula | Formula[]>;
}

/** The force of the fluid on a boundary, by pressure and friction. */
export interface ForceQuantity {
  /** The boundary. */
  force: string;
  /** Its direction. */
  component: 'x' | 'y' | 'z';
}

/** The torque of the fluid on a boundary. */
export interface TorqueQuantity {
  /** The boundary. */
  torque: string;
  /** The point to turn about; the origin by default. */
  about?: Formula[];
  /** The axis to turn about; `z` by default. */
  component?: 'x' | 'y' | 'z';
}

/** How to solve for velocity and pressure. */
export interface FlowSolver {
  /**
   * For time steps. `coupled` solves for both at once. `splitting` (Guermond and Salgado 2009) solves for one after
   * the other, with a pressure matrix that is set up once; `projection` weights that matrix by the present density.
   * `auto`, the default, projects, and repeats coupled any step whose splitting error is large.
   */
  scheme?: 'auto' | 'coupled' | 'splitting' | 'projection';
  /** For the coupled system: `lu`, or `gcg-mr` with a block-triangular preconditioner. `auto` chooses by size. */
  method?: 'auto' | 'direct' | 'lu' | 'gcg-mr';
  /** What stands for the Schur complement in that preconditioner; `convection-diffusion` by default. */
  schur?: 'convection-diffusion' | 'mass' | 'element';
  /** The factor by which `gcg-mr` reduces the residual in each of Newton's iterations; 1e-3 by default. */
  tolerance?: Formula;
  /** The most iterations of one solve by `gcg-mr`; 1000 by default. */
  iterations?: Formula;
}

/** A fluid, what drives it and what to report of it. */
export interface Fluid {
  /** The dynamic viscosity. It may depend on position, time and the fields. */
  viscosity: ByRegion<Formula>;
  /** 1 by default. It may depend on position, time and the fields. */
  density?: ByRegion<Formula>;
  /** Makes the density a field, `rho`, that the flow carries. `density` then gives it at the start and at inlets. */
  carryDensity?: boolean;
  /** A force for each unit of volume. */
  force?: ByRegion<Formula | Formula[]>;
  /** An acceleration, such as `[0, -9.81]`. The pressure includes the weight of the fluid. */
  gravity?: Formula | Formula[];
  /** `false` leaves out the convection of momentum, which gives Stokes flow. */
  convection?: boolean;
  /** The regions that the fluid fills; all by default. It sticks to the others. */
  regions?: (string | number)[];
  /** By the name of a boundary; `all` covers those that are not listed, and is `no-slip` by default. */
  boundary?: { [boundary: string]: FlowBoundary };
  /** The velocity's name, initial and exact values. */
  velocity?: FlowField;
  /** The pressure's name, initial and exact values. */
  pressure?: FlowField;
  /** Names for scalars, vectors and matrices, which may use the fields and each other. */
  definitions?: { [name: string]: ByRegion<Formula | Formula[] | Formula[][]> };
  /** Numbers to report, by name. */
  quantities?: { [name: string]: ForceQuantity | TorqueQuantity | Quantity };
  /** Further fields to write, such as `curl(u)`: scalar or vector formulas, averaged at the vertices. */
  derived?: { [name: string]: ByRegion<Formula | Formula[]> };
  solver?: FlowSolver;
  newton?: DampedNewton;
}

/** Incompressible flow, in Taylor-Hood elements. */
export interface NavierStokes extends Fluid {
  physics: 'navier-stokes';
  /** Without it, the flow is steady. */
  time?: ImplicitTime;
  /** Adaptive refinement of a steady flow. */
  adapt?: Adaptation;
}
