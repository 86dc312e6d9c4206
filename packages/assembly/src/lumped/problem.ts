import type { KeyPath } from '@partita/diagnostics';
import type { Expression } from '@partita/formula';
import type { Mesh } from '@partita/mesh';

/** The variable that tells a coefficient given by region which of its pieces holds on a cell. */
export const PIECE = '@piece';

/** A formula of position, time and the fields, on some nodes. */
export interface NodalFormula {
  readonly nodes: Int32Array;
  readonly expression: Expression;
  readonly path: KeyPath;
}

export interface Inflow extends NodalFormula {
  /** The lumped measure of the boundary at each node. */
  readonly areas: Float64Array;
}

/** The terms div(diffusion grad u) - velocity . grad u of one field, and its boundary conditions. */
export interface Transport {
  /** The field's variable in formulas. */
  readonly name: string;
  readonly path: KeyPath;
  /** One entry, or a tensor by rows. */
  readonly diffusion: readonly Expression[];
  /** Empty if there is none. */
  readonly velocity: readonly Expression[];
  /** The value of `PIECE` on each cell, or -1 where the field does not live. Absent: 0 everywhere. */
  readonly pieceOfCell?: Int32Array;
  /** Whether the field lives in some regions only. */
  readonly confined: boolean;
  /** Prescribed values, on disjoint nodes. */
  readonly values: readonly NodalFormula[];
  readonly inflows: readonly Inflow[];
}

/** The points that carry unknowns. Field f at node i is the entry `i * fieldCount + f` of a vector. */
export interface Nodes {
  readonly count: number;
  readonly dimension: number;
  readonly points: Float64Array;
}

/** Linear elements with lumped mass, as plain data for the workers. */
export interface LumpedProblem {
  readonly mesh: Pick<Mesh, 'cellDimension' | 'spaceDimension' | 'points' | 'cells'>;
  readonly nodes: Nodes;
  /** The mesh's cells in terms of nodes, which differ from vertices only on a periodic mesh. */
  readonly cellNodes: Int32Array;
  readonly fields: readonly Transport[];
  /** For each entry; zero where the field does not live. */
  readonly mass: Float64Array;
  /** For each entry, on the team's heap; zero where a value is prescribed or the field does not live. */
  readonly inverseMass: Float64Array;
  /** How many cells meet at each node; needed only if there are inflows. */
  readonly cellsAtNode?: Int32Array;
  /** The spacings of the grid under the mesh, if finite differences take the place of the elements. */
  readonly spacings?: readonly number[];
}

/** Some cells of a mesh, in which the transport terms count with a weight. */
export interface Patch {
  readonly cells: Int32Array;
  /** The nodes of those cells, ascending. */
  readonly nodes: Int32Array;
  /** Indexed by the cells of the whole mesh. */
  readonly weights: Float64Array;
}
