import type { ElementName, Integrals } from '@partita/assembly';
import type { Formula } from '@partita/formula';
import type { ByRegion } from '../by-region.ts';
import type { EarlierResult } from '../earlier-result.ts';
import type { Adaptation } from './core/adaptive.ts';
import type { Quantity } from './core/quantities.ts';
import type { FormSolving } from './core/solving.ts';

/** Values of a field, or of some of its components: formulas of position and time. */
export interface PrescribedValue {
  /** For a vector field, a list or a formula whose value is a vector. */
  value?: Formula | Formula[];
  /** The first component of a vector field alone. */
  x?: Formula;
  /** The second component alone. */
  y?: Formula;
  /** The third component alone. */
  z?: Formula;
}

/** What holds for a field on a boundary: values, or a flux. */
export interface WeakFormCondition extends PrescribedValue {
  /** The inflow, or the traction on a vector field. Its product with the test function is subtracted from the residual. */
  flux?: Formula | Formula[];
}

/** Values at one vertex. */
export interface Pin extends PrescribedValue {
  /** The nearest vertex is taken. */
  at: Formula[];
}

/** One unknown of a weak form. */
export interface WeakFormField {
  /** `P0` is constant on each cell; `P1` (the default) and `P2` are continuous, and linear or quadratic. */
  element?: ElementName;
  /** Whether it has a component for each direction of space. */
  vector?: boolean;
  /** A name for its test function; `test(u)` needs none. */
  test?: string;
  /** The regions in which the field lives; all by default. */
  regions?: (string | number)[];
  /** Conditions by the name of a boundary or a group of points. */
  boundary?: { [boundary: string]: WeakFormCondition };
  /** Prescribed values at single points, as to stop a rigid motion. */
  pins?: Pin[];
  /** The state at the start, or the first guess of a steady problem; 0 by default. */
  initial?: ByRegion<Formula | Formula[]> | EarlierResult;
  /** The true solution, from which the summary reports the error. */
  exact?: ByRegion<Formula | Formula[]>;
}

/** Any equations, given by their weak form. */
export interface WeakForm extends FormSolving {
  physics: 'weak-form';
  /** The unknowns, by the names that formulas use for them. */
  fields: { [name: string]: WeakFormField };
  /** Names for scalars, vectors and matrices, which may use the fields and each other. */
  definitions?: { [name: string]: ByRegion<Formula | Formula[] | Formula[][]> };
  /** The integrals whose sum is zero for every test function. */
  residual: Integrals;
  /** Adaptive refinement of a steady problem. */
  adapt?: Adaptation;
  /** Numbers to report, by name. */
  quantities?: { [name: string]: Quantity };
  /** Further fields to write, such as a stress: scalar or vector formulas, averaged at the vertices. */
  derived?: { [name: string]: ByRegion<Formula | Formula[]> };
  /** What pictures draw on top of a field. */
  overlays?: {
    /** The vector field whose streamlines are drawn. */
    flow?: string;
    /** The vector field that deforms the mesh. */
    displacement?: string;
  };
}
