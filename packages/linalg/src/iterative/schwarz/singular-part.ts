import { NumericalError } from '@partita/diagnostics';
import { SingularMatrixError } from '../../direct/errors.ts';

/** Factors a subdomain's matrix or a coarse one. Their rows are not the system's, so an error must not name one. */
export function factorPart<Value>(factor: () => Value): Value {
  try {
    return factor();
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    throw new NumericalError(
      'the matrix is singular on a part of the domain; a prescribed value may be missing, as against a rigid motion, ' +
        'or a coefficient is zero',
    );
  }
}
