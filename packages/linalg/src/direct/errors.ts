import { NumericalError } from '@partita/diagnostics';

/** Cholesky's method met a pivot that is not positive. `SparseLU` may still solve the system. */
export class NotPositiveDefiniteError extends NumericalError {
  constructor(
    /** Counted from 0. */
    readonly row: number,
  ) {
    super(`the matrix is not positive definite: the pivot of row ${row} is not positive`);
  }
}

/** The matrix has no inverse, to working precision. */
export class SingularMatrixError extends NumericalError {
  constructor(
    /** Counted from 0. */
    readonly row: number,
    cause = 'is zero, or a combination of other rows',
  ) {
    super(`the matrix is singular: row ${row} ${cause}`);
  }
}
