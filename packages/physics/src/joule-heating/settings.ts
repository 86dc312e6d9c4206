import type { Formula } from '@partita/formula';
import type { CouplingOptions } from '@partita/integrators';
import type { ByRegion } from '../by-region.ts';
import type { CoupledTime } from '../coupling/settings.ts';
import type { Quantity } from '../weak-form/core/quantities.ts';
import type { FormSolving } from '../weak-form/core/solving.ts';

/** Single components of a displacement, as on a line of symmetry. */
export interface Slider {
  x?: Formula;
  y?: Formula;
  z?: Formula;
}

/** What happens at a boundary. By default no current and no heat pass it, and it moves freely. */
export interface HeaterBoundary {
  /** The potential of an electrode. */
  voltage?: Formula;
  /** The current that enters, per area. */
  currentDensity?: Formula;
  /** A prescribed temperature. */
  temperature?: Formula;
  /** The heat transfer coefficient h, with which heat leaves at the rate `h*(T - ambient)` per area. */
  cooling?: Formula;
  /** The heat that enters, per area. It may depend on `T`, as radiation does. */
  heatFlux?: Formula;
  /** A prescribed displacement: 0 for a clamp, a vector, or single components. */
  displacement?: Formula | Formula[] | Slider;
  /** The force per area, a vector. */
  traction?: Formula | Formula[];
}

/** A current that heats a body, which expands. Formulas may use the fields `V`, `T` and `displacement`. */
export interface JouleHeating extends Omit<FormSolving, 'time'> {
  physics: 'joule-heating';
  /** A scalar or a tensor. Regions that it leaves out are insulators, in which `V` does not exist. */
  electricalConductivity: ByRegion<Formula | Formula[][]>;
  /** A scalar or a tensor. */
  thermalConductivity: ByRegion<Formula | Formula[][]>;
  /** Density times specific heat, which a model with `time` needs. */
  heatCapacity?: ByRegion<Formula>;
  /** Heat per volume and time besides the current's, such as the loss through the faces of a thin plate. */
  heatSource?: ByRegion<Formula>;
  /** The temperature of the surroundings, at which the body is free of stress; 293.15 by default. */
  ambient?: Formula;
  /** The temperature at the start; `ambient` by default. */
  initial?: ByRegion<Formula>;
  /** Without it, there is no displacement. */
  elasticity?: ThermalElasticity;
  /** Conditions by the name of a boundary. Those of `all` hold where no other boundary has one for the same field. */
  boundary: { [boundary: string]: HeaterBoundary };
  /** `P2` by default. */
  element?: 'P1' | 'P2';
  /** How the current and the temperature take turns. */
  coupling?: CouplingOptions<Formula>;
  /** Without it, the model is steady. The current and the stress are always in equilibrium. */
  time?: CoupledTime;
  /** Names for scalars, vectors and matrices. `heating`, `current` and `stress` exist already. */
  definitions?: { [name: string]: ByRegion<Formula | Formula[] | Formula[][]> };
  /** Numbers to report besides `power`. */
  quantities?: { [name: string]: Quantity };
  /** Further fields to write besides `heating` and `vonMises`. */
  derived?: { [name: string]: ByRegion<Formula | Formula[]> };
}

/** Small strains of an isotropic material. */
export interface ThermalElasticity {
  youngModulus: ByRegion<Formula>;
  /** Above -1 and below 1/2. */
  poissonRatio: ByRegion<Formula>;
  /** The strain per degree. */
  expansion: ByRegion<Formula>;
  /** In two dimensions: `stress` (the default) for a thin plate, or `strain` for a long body whose ends are held. */
  plane?: 'stress' | 'strain';
}
