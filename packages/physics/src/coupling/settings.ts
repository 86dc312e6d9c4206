import type { Formula } from '@partita/formula';
import type { CouplingOptions, ImplicitMethod } from '@partita/integrators';
import type { ByRegion } from '../by-region.ts';
import type { CahnHilliard } from '../cahn-hilliard/settings.ts';
import type { JouleHeating } from '../joule-heating/settings.ts';
import type { NavierStokes } from '../navier-stokes/settings.ts';
import type { Particles } from '../particles/settings.ts';
import type { DecompositionSettings, ReactingField, ReactionDiffusion } from '../reaction-diffusion/settings.ts';
import type { TimeSpan } from '../time.ts';
import type { TwoPhasePart } from '../two-phase/settings.ts';
import type { Quantity } from '../weak-form/core/quantities.ts';
import type { FormSolving } from '../weak-form/core/solving.ts';
import type { WeakForm } from '../weak-form/settings.ts';

/** The span of a coupled run, and the steps after which all parts meet. */
export interface CoupledTime extends TimeSpan {
  /** The method of every part that names none: `bdf2` by default, or `sdirk2` in the schemes `strang` and `weighted`. */
  method?: ImplicitMethod;
}

/** How one part crosses a step of the model. */
export interface PartTime {
  /** The part divides each step of the model into equal steps that are no longer than this. */
  step?: Formula;
  /** By default the model's. */
  method?: ImplicitMethod;
  /** The implicitness of the method `theta`, from 1/2 (the default) to 1. */
  theta?: Formula;
}

interface InTime {
  /** `steady` drops the part's time derivatives, so that it is in equilibrium at every moment. */
  time?: PartTime | 'steady';
}

/** A field that obeys `u_t + velocity . grad u = div(diffusion grad u) + reaction`, in formulas of the language of forms. */
export interface CoupledReactingField extends Omit<ReactingField, 'velocity'> {
  /** A vector, such as the velocity of a flow, or one formula for each coordinate. */
  velocity?: ByRegion<Formula | Formula[]>;
  /** `P1` (the default) is linear, and `P2` quadratic. */
  element?: 'P1' | 'P2';
}

/** Fields that diffuse, drift and react. As a part they have finite elements, and are not split into subdomains. */
export interface ReactingPart extends InTime, Omit<FormSolving, 'time'> {
  physics?: 'reaction-diffusion';
  /** The unknowns, by the names that the formulas of all parts use for them. */
  fields: { [name: string]: CoupledReactingField };
  /** A part has `finite-element` only. */
  discretization?: ReactionDiffusion['discretization'];
  /** A part has the layout `none` only. */
  decomposition?: DecompositionSettings;
  /** Numbers to report, by name. */
  quantities?: { [name: string]: Quantity };
}

export interface WeakFormPart extends InTime, Omit<WeakForm, 'time' | 'adapt'> {}

export interface MixturePart extends Omit<CahnHilliard, 'time'> {
  time?: PartTime;
}

export interface JouleHeatingPart extends InTime, Omit<JouleHeating, 'time'> {}

export interface FlowPart extends InTime, Omit<NavierStokes, 'time' | 'adapt'> {}

export interface ParticlesPart extends Omit<Particles, 'time'> {
  time?: PartTime;
}

/** A physics with a discretization of its own, which cannot take part. */
export interface SolitaryPart {
  physics: 'wave' | 'maxwell';
  [key: string]: unknown;
}

/** The keys of one physics, without those that the whole model has. */
export type PartSettings =
  ReactingPart | WeakFormPart | MixturePart | FlowPart | ParticlesPart | JouleHeatingPart | TwoPhasePart | SolitaryPart;

/** Several physics on one mesh, whose formulas use each other's fields. */
export interface Coupled {
  physics: 'coupled';
  /** Each with its usual keys. They take their turns in this order. */
  parts: { [name: string]: PartSettings };
  /** How parts that depend on each other take turns. */
  coupling?: CouplingOptions<Formula>;
  /** Without it, the model is steady. */
  time?: CoupledTime;
  /** Names for scalars, vectors and matrices that all parts can use. */
  definitions?: { [name: string]: ByRegion<Formula | Formula[] | Formula[][]> };
  /** Numbers to report, from the fields and quantities of all parts. */
  quantities?: { [name: string]: Quantity };
  /** Further fields to write: scalar or vector formulas of all fields, averaged at the vertices. */
  derived?: { [name: string]: ByRegion<Formula | Formula[]> };
}
