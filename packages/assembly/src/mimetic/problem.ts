import type { Expression } from '@partita/formula';
import type { Transport } from '../lumped/problem.ts';
import type { QuadGrid } from './grid.ts';

/**
 * `symmetric` and `consistent` have a flux on each half of an edge, and are conservative. `paper` has a flux vector at each
 * vertex, as Arrarás, Portero and Jorge (2009) do.
 */
export type MimeticForm = 'symmetric' | 'consistent' | 'paper';

/** Its pieces are given on the mesh's triangles, two for each grid cell. The `nodes` of its conditions are rim edges. */
export interface MimeticField extends Transport {
  /** A formula of position and time that is split along with the diffusion. Only the paper's form has one. */
  readonly source: Expression;
}

/** Mimetic differences, as plain data for the workers. The grid's cells carry the unknowns. */
export interface MimeticProblem {
  readonly form: MimeticForm;
  readonly grid: QuadGrid;
  readonly blocks: Blocks;
  readonly fields: readonly MimeticField[];
  /** For the paper's form, if a diffusion depends on the fields: see `interpolationWeights`. */
  readonly interpolation?: Float64Array;
}

/**
 * The operator is a sum over square blocks of cells: the 2 x 2 around each vertex, or the 3 x 3 around each cell. Block
 * (i, j) starts at cell (i - 1, j - 1). A place beyond the rim holds the second cell from the rim.
 */
export interface Blocks {
  readonly width: number;
  /** How many there are in a row. */
  readonly columns: number;
  readonly centres: Float64Array;
  /** For each block, its cells by rows. */
  readonly cells: Int32Array;
}
