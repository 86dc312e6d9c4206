import { type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import type { VectorSpace } from '../../vector-space.ts';
import type { LinearOperator } from '../operator.ts';
import type { MatrixHints } from '../solver/hints.ts';
import type { SolverSettings } from '../solver/settings.ts';
import { indexRange } from '../sparse/algebra.ts';
import type { SparseOperator } from '../sparse/sparse-operator.ts';
import type { Traits } from '../sparse/traits.ts';
import { CoarseSolve, coarseBasis } from './coarse-space.ts';
import { LocalSolves } from './local-solves.ts';
import { bisect, overlap, type Subdomain } from './subdomains.ts';

export const DEFAULT_OVERLAP = 2;
export const UNKNOWNS_PER_SUBDOMAIN = 5000;
/** The coarse space has its modes on up to this many patches of each subdomain, each of at least so many unknowns. */
const PATCHES = 16;
const SMALLEST_PATCH = 64;

export type SchwarzOptions = Pick<SolverSettings, 'subdomains' | 'overlap' | 'method'> & MatrixHints;

export function isSymmetricMethod({ method }: SchwarzOptions): boolean {
  return method === 'cg' || method === 'minres';
}

/** Covers `rows` with `count` overlapping subdomains, and with the smaller patches of the coarse space. */
export function cover(
  matrix: SparseMatrix,
  rows: Int32Array,
  count: number,
  options: SchwarzOptions,
  { mostPatches = PATCHES, addOthers }: { mostPatches?: number; addOthers?: (totals: Float64Array) => void } = {},
): { subdomains: Subdomain[]; patches: Subdomain[] } {
  const { overlap: layers = DEFAULT_OVERLAP } = options;
  const parts = rows.length > 0 ? bisect(matrix, [rows], count, options) : [];
  const size = rows.length / parts.length;
  const patchCount = Math.max(1, Math.min(PATCHES, mostPatches, Math.floor(size / SMALLEST_PATCH)));
  // Patches narrower than their overlap would give coarse functions that are nearly dependent.
  const reach = Math.min(layers, size < SMALLEST_PATCH ? 0 : 2);
  return {
    patches: overlap(matrix, bisect(matrix, parts, patchCount, options), reach, addOthers),
    subdomains: overlap(matrix, parts, layers, addOthers),
  };
}

/**
 * Coarse, local, and coarse again: the balancing form of two-level Schwarz (Mandel 1993), symmetric if its parts are.
 * It touches vectors through its arguments alone, so they may lie on many processes.
 */
export class TwoLevel implements LinearOperator {
  private readonly residual: Float64Array;
  private readonly correction: Float64Array;

  constructor(
    private readonly space: VectorSpace,
    private readonly operator: LinearOperator,
    private readonly local: LinearOperator,
    private readonly coarse: LinearOperator,
  ) {
    [this.residual, this.correction] = [space.create(), space.create()];
  }

  apply(out: Float64Array, b: Float64Array): void {
    const { space, residual, correction } = this;
    this.coarse.apply(out, b);
    for (const part of [this.local, this.coarse]) {
      this.operator.apply(residual, out);
      space.combine(residual, [1, b], [-1, residual]);
      part.apply(correction, residual);
      space.combine(out, [1, out], [1, correction]);
    }
  }

  release(): void {
    this.space.discard(this.residual, this.correction);
  }
}

/** Two-level overlapping Schwarz on a team. The subdomains do not depend on the number of threads. */
export class Schwarz extends TwoLevel {
  private readonly parts: [LocalSolves, CoarseSolve];

  constructor(
    private readonly matrix: SparseMatrix,
    space: VectorSpace,
    operator: SparseOperator,
    traits: Traits,
    options: SchwarzOptions,
  ) {
    const { rowCount } = matrix;
    const { team } = space;
    const count = options.subdomains ?? Math.max(4, Math.round(rowCount / UNKNOWNS_PER_SUBDOMAIN));
    const { subdomains, patches } = cover(matrix, indexRange(0, rowCount), count, options);
    const local = new LocalSolves(matrix, subdomains, team, isSymmetricMethod(options));
    const coarse = new CoarseSolve(coarseBasis(team.heap, matrix, patches, options), team);
    super(space, operator, local, coarse);
    this.parts = [local, coarse];
    try {
      this.update(matrix.values, traits);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  update(values: Float64Array, traits: Traits): void {
    const [local, coarse] = this.parts;
    local.update(values, traits);
    coarse.update(withValues(this.matrix, values), traits.symmetric);
  }

  override release(): void {
    for (const part of this.parts) part.release();
    super.release();
  }
}
