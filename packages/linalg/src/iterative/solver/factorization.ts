import { NumericalError } from '@partita/diagnostics';
import type { Heap } from '@partita/kernels';
import { Team } from '@partita/parallel';
import { type Analysis, analyse, Cholesky, SparseLU } from '../../direct/index.ts';
import { diagonalOf, type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import type { MatrixOperator } from '../operator.ts';
import { rowsOf } from '../sparse/algebra.ts';
import type { Traits } from '../sparse/traits.ts';
import type { MatrixHints } from './hints.ts';

export type DirectMethod = 'direct' | 'cholesky' | 'lu';

/** Applies the inverse of a matrix: by Cholesky if it is symmetric and definite, of either sign, and else by LU. */
export class Factorization implements MatrixOperator {
  private readonly analysis: Analysis;
  private factors?: Cholesky | SparseLU;
  /** The signs by which the rows were multiplied, if any was negative. */
  private signs?: Float64Array;

  constructor(
    matrix: SparseMatrix,
    private readonly host: Heap | Team,
    private traits: Pick<Traits, 'symmetric' | 'sign'>,
    private readonly method: DirectMethod = 'direct',
    { coordinates, dimension }: MatrixHints = {},
  ) {
    // The factors go on reading the pattern, and a coarse matrix is released as soon as it is factored.
    const { rowCount, columnCount } = matrix;
    const pattern = { rowCount, columnCount, rowStarts: matrix.rowStarts.slice(), columns: matrix.columns.slice() };
    this.analysis = analyse(
      pattern,
      coordinates && { coordinates, dimension },
      host instanceof Team ? host.heap : host,
    );
    try {
      this.update(matrix.values);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  get description(): string {
    return this.factors instanceof Cholesky ? 'cholesky' : 'lu';
  }

  update(values: Float64Array, traits = this.traits): void {
    this.traits = traits;
    const mayBeDefinite = traits.symmetric && traits.sign !== 0;
    if (this.method === 'cholesky' && !mayBeDefinite) {
      throw new NumericalError(`the matrix is not ${traits.symmetric ? 'definite' : 'symmetric'}; try the method 'lu'`);
    }
    if (mayBeDefinite && this.method !== 'lu' && !(this.factors instanceof SparseLU)) {
      const { pattern } = this.analysis;
      const diagonal = diagonalOf(withValues(pattern, values));
      const signs = diagonal.some((entry) => entry < 0) ? diagonal.map(Math.sign) : undefined;
      const rows = signs && rowsOf(pattern);
      this.signs = signs;
      this.factors ??= new Cholesky(this.analysis, this.host, 1);
      try {
        this.factors.factor(signs && rows ? values.map((value, k) => signs[rows[k]] * value) : values);
        return;
      } catch (error) {
        if (this.method === 'cholesky' || !(error instanceof NumericalError)) throw error;
      }
    }
    if (!(this.factors instanceof SparseLU)) {
      this.release();
      this.factors = new SparseLU(this.analysis, this.host);
    }
    this.signs = undefined;
    this.factors.factor(values);
  }

  apply(out: Float64Array, b: Float64Array): void {
    this.factors?.solve(b, out);
    // Coupled rows share their sign, so the signs commute with the inverse.
    const { signs } = this;
    if (signs) for (let i = 0; i < out.length; i++) out[i] *= signs[i];
  }

  release(): void {
    this.factors?.release();
    this.factors = undefined;
  }
}
