// What finite elements, finite differences and mimetic differences each supply. The reaction, the time stepping, the
// guards and the measures are written once on top of this.
import type { GeneralOperator, NewtonOptions, NodalFormula, Nodes } from '@partita/assembly';
import type { LayoutOptions } from '@partita/decomposition';
import type { SplitMethod, SplitSystem } from '@partita/integrators';
import type { VectorSpace } from '@partita/linalg';
import type { Distribution } from '@partita/parallel';
import type { Field } from '../frame.ts';
import type { DecompositionSummary, Details, Environment } from '../simulation.ts';
import type { Equation } from './equations.ts';
import type { DecompositionSettings, ReactionDiffusion } from './settings.ts';

export interface SplitChoice extends LayoutOptions {
  /** Absent: the discretization's default. */
  readonly layout: DecompositionSettings['layout'];
}

export interface SplitRequest extends SplitChoice {
  readonly newton: NewtonOptions;
  readonly space: VectorSpace;
  /** Whether the implicit parts are linearized at the start of each step, which leaves the remainder explicit. */
  readonly linearized?: boolean;
}

/** The transport terms, div(diffusion grad u) - velocity . grad u with their boundary conditions, as implicit parts. */
export interface SplitTransport extends Pick<SplitSystem, 'implicit' | 'beginStep' | 'constrain'> {
  readonly summary: DecompositionSummary;
  readonly colours?: Details['colours'];
  /** Adds the sum of the implicit parts to `out`. */
  addImplicit(t: number, u: Float64Array, out: Float64Array): void;
  /** Adds what is left for the explicit part, such as mixed derivatives. */
  addExplicit?(t: number, u: Float64Array, out: Float64Array): void;
  /** Whether `addExplicit` is the remainder of a linearization at the step's start. */
  readonly isLinearized?: boolean;
  /** Adds minus the diagonal of the implicit parts' Jacobian: the rate at which a spike in one entry decays. */
  addDecayRates(t: number, u: Float64Array, out: Float64Array): void;
  /** If the explicit part is stiff: the default method, and a warning for a method that is not stable with it. */
  readonly methods?: { readonly usual: SplitMethod; doubt(method: SplitMethod, theta?: number): string | undefined };
  /** The implicit parts with boundary corrections, for a system in which the reaction is the part of this index. */
  corrected?(reactionPart: number): SplitSystem['implicit'];
}

/** Vectors hold field f at node i in the entry `i * fieldCount + f`. */
export interface Discretization {
  readonly nodes: Nodes;
  /** Present if these are the nodes of one rank. */
  readonly distribution?: Distribution;
  /** The measure that each entry stands for; zero where the field does not live. */
  readonly mass: Float64Array;
  /** On the team's heap; zero also where a value is prescribed. */
  readonly inverseMass: Float64Array;
  /** For each field, the entries whose values are prescribed. */
  readonly prescribed: readonly (readonly NodalFormula[])[];
  /** Whether further entries are no unknowns, because the transport's `constrain` derives them from the others. */
  readonly derivesValues?: boolean;
  /** Whether the transport terms include the reaction. */
  readonly includesReaction?: boolean;
  /** Whether the equations have terms that `unsplit` lacks. */
  readonly isSplitOnly?: boolean;
  /** What is left of each field's reaction, if the transport terms include a part of it. */
  readonly reactions?: readonly Equation['reaction'][];
  /** For each node, the part of its measure that lies in those cells of the mesh whose mark is `mark`. */
  measureWithin(marks: Int32Array, mark: number): Float64Array;
  /** Refuses a state at which a diffusion is negative, and gives the largest diffusion. */
  checkDiffusion(t: number, u: Float64Array): number;
  /** What makes a state doubtful, if anything does. */
  doubt?(t: number, u: Float64Array): string | undefined;
  split(request: SplitRequest): SplitTransport;
  /** The transport terms of all fields at once, with the entries as rows and a full block for each node. */
  unsplit(): GeneralOperator;
  /** Puts one value for each node onto the mesh. */
  onMesh(values: Float64Array): Pick<Field, 'location' | 'values' | 'cornerValues'>;
}

export type Discretize = (
  equations: readonly Equation[],
  environment: Environment,
  settings: ReactionDiffusion,
) => Discretization;
