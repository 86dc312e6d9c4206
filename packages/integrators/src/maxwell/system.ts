import type { SparseMatrix } from '@partita/linalg';
import type { Team } from '@partita/parallel';

/** Adds `weight` times a source at time t to `out`. */
export type Source = (t: number, weight: number, out: Float64Array) => void;

/** The equations u' = -K v + f^u(t) and v' = K^T u - D v + f^v(t): (1.4) of Verwer 2011. */
export interface MaxwellSystem {
  readonly team: Team;
  /** K. */
  readonly curl: SparseMatrix;
  /** The diagonal of D. */
  readonly damping: Float64Array;
  /** The rows of K that form K1, in ascending order. The others form K0. */
  readonly implicit: Int32Array;
  /** f^u. */
  readonly magneticSource?: Source;
  /** f^v. */
  readonly electricSource?: Source;
}
