import type { Team } from '@partita/parallel';
import { type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import { VectorSpace } from '../../vector-space.ts';
import type { MatrixOperator } from '../operator.ts';
import { Factorization } from '../solver/factorization.ts';
import { type MatrixHints, type NearNullSpace, nearNullSpaceOf } from '../solver/hints.ts';
import type { SolverSettings } from '../solver/settings.ts';
import { releaseMatrix, withMatrixOn } from '../sparse/rows.ts';
import { SparseOperator } from '../sparse/sparse-operator.ts';
import { type Traits, traitsOf } from '../sparse/traits.ts';
import { coarsen } from './coarsening.ts';
import { Smoother } from './smoother.ts';
import { Transfer } from './transfer.ts';

export interface MultigridOptions extends Pick<SolverSettings, 'strength' | 'sweeps'>, MatrixHints {
  /** Products with the matrix, to save a second copy. The caller updates it first, and releases it. */
  readonly operator?: SparseOperator;
  /** Those of the matrix, if they are known. */
  readonly traits?: Traits;
}

/** A matrix this small is factored. */
const COARSEST = 1000;
/** Convection dominates a matrix of this skewness: Jacobi sweeps no longer smooth, so it is factored too. */
export const MOST_SKEWNESS = 0.7;
/** Coarsening has stalled if it keeps more than this share of the unknowns. */
const STALLED = 0.8;

interface Level {
  readonly space: VectorSpace;
  readonly operator: SparseOperator;
  readonly smoother: Smoother;
  readonly entryCount: number;
}

/** A cycle of smoothed aggregation multigrid. It is symmetric and definite if the matrix is. */
export class Multigrid implements MatrixOperator {
  private readonly levels: Level[] = [];
  /** They depend on the matrix only loosely, and so outlive new values. */
  private readonly transfers: Transfer[] = [];
  /** The near-null space of the last level that the transfers reach. */
  private nearNull?: NearNullSpace;
  /** Missing if the last level is so dominated by its diagonal that smoothing solves it. */
  private coarsest?: Factorization;

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly team: Team,
    private readonly options: MultigridOptions = {},
  ) {
    this.nearNull = nearNullSpaceOf(matrix.rowCount, options);
    try {
      this.update(matrix.values, options.traits);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /** The unknowns on each level, from fine to coarse. */
  get sizes(): number[] {
    return [this.matrix.rowCount, ...this.transfers.map(({ x }) => x.length)];
  }

  /** Keeps the aggregates and prolongators, and forms the coarse matrices and smoothers anew. */
  update(values: Float64Array, traits?: Traits): void {
    this.releaseLevels();
    withMatrixOn(this.team.heap, withValues(this.matrix, values), (matrix) =>
      this.build(matrix, traits ?? traitsOf(matrix, this.team)),
    );
  }

  apply(out: Float64Array, b: Float64Array): void {
    this.cycle(0, out, b, false);
  }

  release(): void {
    this.releaseLevels();
    for (const transfer of this.transfers.splice(0)) transfer.release();
  }

  private build(matrix: SparseMatrix, traits: Traits): void {
    const { team, options } = this;
    const { heap } = team;
    const depth = this.levels.length;
    const isHopeless = depth > 0 && (traits.sign === 0 || traits.skewness > MOST_SKEWNESS);
    if (matrix.rowCount <= COARSEST || isHopeless) {
      this.coarsest = new Factorization(matrix, heap, traits);
      return;
    }
    const { smoother } = this.addLevel(matrix, traits);
    if (depth === this.transfers.length) {
      const { prolongator, coarseSpace } = coarsen(team, matrix, smoother, options.strength ?? 0.25, this.nearNull);
      if (prolongator.columnCount === 0 || prolongator.columnCount > STALLED * matrix.rowCount) {
        releaseMatrix(heap, prolongator);
        return;
      }
      this.transfers.push(new Transfer(prolongator, team, coarseSpace?.modes.length));
      this.nearNull = coarseSpace;
    }
    const coarse = this.transfers[depth].project(matrix);
    try {
      this.build(coarse, { ...traitsOf(coarse, team), symmetric: traits.symmetric });
    } finally {
      releaseMatrix(heap, coarse);
    }
  }

  private addLevel(matrix: SparseMatrix, traits: Traits): Level {
    const { team, options } = this;
    const space = new VectorSpace(matrix.rowCount, team);
    const operator = (this.levels.length === 0 && options.operator) || new SparseOperator(matrix, team);
    const smoother = new Smoother(space, operator, matrix, traits, options.sweeps ?? 2);
    const level = { space, operator, smoother, entryCount: matrix.columns.length };
    this.levels.push(level);
    return level;
  }

  private releaseLevels(): void {
    this.coarsest?.release();
    this.coarsest = undefined;
    for (const { space, operator, smoother } of this.levels.splice(0)) {
      smoother.release();
      if (operator !== this.options.operator) operator.release();
      space.release();
    }
  }

  private cycle(depth: number, x: Float64Array, b: Float64Array, hasGuess: boolean): void {
    if (depth === this.levels.length) {
      this.coarsest?.apply(x, b);
      return;
    }
    const { space, operator, smoother } = this.levels[depth];
    const start = smoother.start(x);
    if (hasGuess && start !== x) space.copy(start, x);
    smoother.smooth(x, b, hasGuess ? start : undefined);
    const transfer = this.transfers[depth];
    if (!transfer) return;
    operator.accumulate(smoother.spare, b, -1, x);
    transfer.restrict(smoother.spare);
    this.cycle(depth + 1, transfer.x, transfer.b, false);
    // A second visit keeps the convergence independent of the number of levels, and pays where it is cheap.
    if (this.levels[depth + 1]?.entryCount < this.levels[depth].entryCount / 2.5) {
      this.cycle(depth + 1, transfer.x, transfer.b, true);
    }
    transfer.correct(start, x);
    smoother.smooth(x, b, start);
  }
}
