// Exact and approximate inverses of a matrix of two by two blocks. Each depends on that matrix alone, never on earlier
// ones, so that a resumed run repeats its bits.
import {
  createSolver,
  fromTriplets,
  type LinearOperator,
  type MatrixSolver,
  operatorOf,
  rowsOf,
  type SolverContext,
  type SolverSettings,
  type SparseMatrix,
  sumOf,
  TwoByTwoPreconditioner,
  type VectorSpace,
  withValues,
} from '@partita/linalg';
import type { Block, TwoByTwo } from './jacobian.ts';

export interface Inverse extends LinearOperator {
  /** Does nothing if the blocks are as they were. */
  update(blocks: TwoByTwo): void;
}

/** Blocks that differ by less than this share are one. */
const ALIKE = 1e-10;

/** Zeroes all but the diagonal, on the same pattern. */
function diagonalPart(matrix: SparseMatrix): SparseMatrix {
  const rows = rowsOf(matrix);
  return withValues(
    matrix,
    matrix.values.map((value, k) => (matrix.columns[k] === rows[k] ? value : 0)),
  );
}

function areAlike(a: Float64Array, b: Float64Array): boolean {
  let [difference, size] = [0, 0];
  for (let k = 0; k < a.length; k++) {
    difference += Math.abs(a[k] - b[k]);
    size += Math.abs(a[k]);
  }
  return difference <= ALIKE * size;
}

/** Solves with one matrix after another on the same pattern. */
class Refreshed implements LinearOperator {
  iterations = 0;
  private solver?: MatrixSolver;
  private readonly isDirect: boolean;

  constructor(
    private readonly settings: SolverSettings,
    private readonly context: SolverContext,
  ) {
    this.isDirect = ['direct', 'cholesky', 'lu'].includes(settings.method ?? 'auto');
  }

  get description(): string {
    return this.solver?.description ?? 'none';
  }

  update(matrix: SparseMatrix): void {
    // A factorization keeps only its ordering, and Schwarz on ranks its subdomains. Multigrid would keep the aggregates of
    // the first matrix.
    if (!this.isDirect && !this.context.distribution) {
      this.solver?.release();
      this.solver = undefined;
    }
    this.solver ??= createSolver(withoutValues(matrix), this.settings, this.context);
    this.solver.update(matrix.values);
  }

  apply(out: Float64Array, b: Float64Array): void {
    if (this.isDirect) this.solver?.apply(out, b);
    else this.iterations += this.solver?.solve(out, b).iterations ?? 0;
  }
}

function withoutValues({ values: _, ...pattern }: SparseMatrix) {
  return pattern;
}

/**
 * B0 for the matrix [[M, -B], [B', M]]: two solves, with M + B' and with M + B. It is the paper's (12) if the mobility is
 * a multiple of the gradient energy, and then both share one factorization.
 */
export class TwoSolves implements Inverse {
  private readonly mass: SparseMatrix;
  private readonly solvers: readonly [lower: Refreshed, upper: Refreshed];
  private readonly preconditioner: TwoByTwoPreconditioner;
  private readonly held = { lower: '', upper: '' };
  private upperValues: Float64Array = new Float64Array();
  private isShared = false;

  constructor(
    private readonly half: VectorSpace,
    mass: Block,
    isDiagonal: boolean,
    settings: SolverSettings,
    context: SolverContext,
  ) {
    this.mass = isDiagonal ? diagonalPart(mass.matrix) : mass.matrix;
    this.solvers = [new Refreshed(settings, context), new Refreshed(settings, context)];
    this.preconditioner = new TwoByTwoPreconditioner(half, {
      a: isDiagonal ? operatorOf(this.mass, half.team, half.distribution) : mass.operator,
      beta: 1,
      solver: { apply: (out, b) => this.solvers[this.isShared ? 1 : 0].apply(out, b) },
      transposedSolver: this.solvers[1],
    });
  }

  get description(): string {
    return this.solvers[1].description;
  }

  get iterations(): number {
    return this.solvers[0].iterations + this.solvers[1].iterations;
  }

  update({ lower, lowerWeight, upper, upperWeight }: TwoByTwo): void {
    const { held, solvers } = this;
    const upperKey = `${upper.version} ${upperWeight}`;
    const lowerKey = `${lower.version} ${lowerWeight} ${upperKey}`;
    if (held.lower === lowerKey) return;
    held.lower = '';
    if (held.upper !== upperKey) {
      held.upper = '';
      const matrix = this.massPlus(-upperWeight, upper);
      solvers[1].update(matrix);
      [held.upper, this.upperValues] = [upperKey, matrix.values];
    }
    const matrix = this.massPlus(lowerWeight, lower);
    const isAlike = areAlike(matrix.values, this.upperValues);
    this.isShared = this.half.distribution?.ranks.every(isAlike) ?? isAlike;
    if (!this.isShared) solvers[0].update(matrix);
    held.lower = lowerKey;
  }

  apply(out: Float64Array, b: Float64Array): void {
    this.preconditioner.apply(out, b);
  }

  private massPlus(weight: number, { matrix }: Block): SparseMatrix {
    // No block has an entry that the mass matrix lacks.
    const isAligned = matrix.values.length === this.mass.values.length;
    return sumOf([1, this.mass], [weight, isAligned ? withValues(this.mass, matrix.values) : matrix]);
  }
}

/** The LU factors of all four blocks together. `isDiagonal` keeps only the diagonal of the first and the last. */
export class Factored implements Inverse {
  private readonly solver: Refreshed;
  private held = '';

  constructor(
    private readonly isDiagonal: boolean,
    context: SolverContext,
  ) {
    this.solver = new Refreshed({ method: 'lu' }, context);
  }

  update({ first, upper, upperWeight, lower, lowerWeight, last }: TwoByTwo): void {
    const key = [first.version, upper.version, lower.version, last.version, upperWeight, lowerWeight].join();
    if (key === this.held) return;
    this.held = '';
    const corner = ({ matrix }: Block): SparseMatrix => (this.isDiagonal ? diagonalPart(matrix) : matrix);
    const parts = [corner(first), upper.matrix, lower.matrix, corner(last)];
    const weights = [1, upperWeight, lowerWeight, 1];
    const size = first.matrix.rowCount;
    const count = parts.reduce((total, { values }) => total + values.length, 0);
    const all = { rows: new Int32Array(count), columns: new Int32Array(count), values: new Float64Array(count) };
    let entry = 0;
    for (const [i, part] of parts.entries()) {
      const rows = rowsOf(part);
      for (let k = 0; k < rows.length; k++, entry++) {
        all.rows[entry] = rows[k] + size * (i >> 1);
        all.columns[entry] = part.columns[k] + size * (i & 1);
        all.values[entry] = weights[i] * part.values[k];
      }
    }
    this.solver.update(fromTriplets(2 * size, 2 * size, all));
    this.held = key;
  }

  apply(out: Float64Array, b: Float64Array): void {
    this.solver.apply(out, b);
  }
}
