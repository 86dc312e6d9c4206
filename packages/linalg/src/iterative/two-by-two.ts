import type { VectorSpace } from '../vector-space.ts';
import type { LinearOperator } from './operator.ts';

/** The parts of the matrix [[A, -B^T], [beta^2 B, alpha^2 A]], with A positive definite and B + B^T semidefinite. */
export interface TwoByTwoBlocks {
  readonly a: LinearOperator;
  /** Default 1. */
  readonly alpha?: number;
  readonly beta: number;
  /** Solves with alpha A + beta B, exactly or not. */
  readonly solver: LinearOperator;
  /** Solves with alpha A + beta B^T. Default: `solver`, which is right for a symmetric B. */
  readonly transposedSolver?: LinearOperator;
}

/**
 * The preconditioner of Axelsson and Neytcheva (2011, section 5): the inverse of the matrix with alpha beta (B + B^T)
 * added to its last block, in two solves. The preconditioned eigenvalues lie in [1/2, 1].
 *
 * The paper's Proposition 5.2 is misprinted; these steps follow from its factorization (17).
 */
export class TwoByTwoPreconditioner implements LinearOperator {
  private readonly rightSide: Float64Array;

  /** `half` is the space of one block. The operator's vectors are two of those, end to end. */
  constructor(
    private readonly half: VectorSpace,
    private readonly blocks: TwoByTwoBlocks,
  ) {
    this.rightSide = half.create();
  }

  apply(out: Float64Array, input: Float64Array): void {
    const { half, rightSide } = this;
    const { a, alpha = 1, beta, solver, transposedSolver = solver } = this.blocks;
    const [f, g] = halves(input);
    const [x, y] = halves(out);
    half.combine(rightSide, [alpha * beta, f], [1, g]);
    solver.apply(x, rightSide);
    a.apply(rightSide, x);
    half.combine(rightSide, [1, rightSide], [-beta, f]);
    transposedSolver.apply(y, rightSide);
    half.combine(x, [1 / beta, x], [-alpha / beta, y]);
  }

  release(): void {
    this.half.discard(this.rightSide);
  }
}

/** Views of the two blocks of a vector. */
export function halves(vector: Float64Array): [Float64Array, Float64Array] {
  return [vector.subarray(0, vector.length / 2), vector.subarray(vector.length / 2)];
}
