import { NumericalError } from '@partita/diagnostics';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import type { VectorSpace } from '../../vector-space.ts';
import { acrossRows } from '../sparse/rows.ts';
import type { SparseOperator } from '../sparse/sparse-operator.ts';
import type { Traits } from '../sparse/traits.ts';

const LANCZOS_STEPS = 8;
/** Lanczos approaches the largest eigenvalue from below, and the smoother amplifies whatever lies far above. */
const SAFETY = 1.1;

/** The largest eigenvalue of a symmetric tridiagonal matrix, if it lies below `bound`, by bisection on Sturm's count. */
function largestEigenvalue(diagonal: number[], beside: number[], bound: number): number {
  let [low, high] = [0, bound];
  while (high - low > 1e-3 * bound) {
    const middle = (low + high) / 2;
    let pivot = 1;
    const isAbove = diagonal.every((entry, i) => {
      pivot = middle - entry - (i > 0 ? beside[i - 1] ** 2 / pivot : 0);
      return pivot > 0;
    });
    if (isAbove) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * Chebyshev's polynomial smoother, as Jacobi sweeps whose weights are the inverses of its roots (Adams et al. 2003).
 * Unlike Gauss-Seidel it runs in SIMD, and gives the same result on any number of threads.
 */
export class Smoother {
  /** The inverse of the diagonal. */
  readonly scales: Float64Array;
  /** An upper estimate of the eigenvalues of the matrix scaled by its diagonal. */
  readonly radius: number;
  /** A vector of the level that is free between calls of `smooth`. */
  readonly spare: Float64Array;
  private readonly weights: number[];

  constructor(
    private readonly space: VectorSpace,
    private readonly operator: SparseOperator,
    matrix: SparseMatrix,
    { symmetric, sign }: Traits,
    sweeps: number,
  ) {
    [this.scales, this.spare] = [space.create(), space.create()];
    const radii = this.spare;
    acrossRows(space.team, 'scaleRows', matrix, this.scales.byteOffset, radii.byteOffset);
    let bound = 1;
    for (let i = 0; i < radii.length; i++) bound = Math.max(bound, radii[i]);
    if (!Number.isFinite(bound)) {
      this.release();
      throw new NumericalError("multigrid needs a matrix without zeros on its diagonal; try the method 'lu'");
    }
    this.radius = symmetric ? this.estimateRadius(sign, bound) : bound;
    // Complex eigenvalues stray from the interval on which a Chebyshev polynomial is small.
    const lowest = symmetric ? 1 / (2 + 2 * sweeps) : 1;
    this.weights = Array.from({ length: sweeps }, (_, i) => {
      const node = Math.cos((Math.PI * (i + 0.5)) / sweeps);
      return 2 / (this.radius * (1 + lowest + (1 - lowest) * node));
    });
  }

  /** Sweeps from the guess in `from`, or from zero, so that the result lands in `x`. */
  smooth(x: Float64Array, b: Float64Array, from?: Float64Array): void {
    let source = from;
    let target = this.start(x) === x ? this.spare : x;
    for (const weight of this.weights) {
      this.operator.relax(target, source, weight, this.scales, b);
      [source, target] = [target, target === x ? this.spare : x];
    }
  }

  /** Where the guess must lie for `smooth` to end in `x`: the sweeps alternate between it and the spare vector. */
  start(x: Float64Array): Float64Array {
    return this.weights.length % 2 === 0 ? x : this.spare;
  }

  release(): void {
    this.space.discard(this.scales, this.spare);
  }

  /** A few steps of Lanczos in the inner product of the diagonal. They end once they confirm Gershgorin's `bound`. */
  private estimateRadius(sign: number, bound: number): number {
    const { space, operator, scales, spare: z } = this;
    let [v, previous] = [space.create(), space.create()];
    for (let i = 0, state = 1; i < v.length; i++) {
      state = (Math.imul(state, 1664525) + 1013904223) | 0;
      if (sign * scales[i] > 0) v[i] = state / 2 ** 31 / Math.sqrt(sign * scales[i]);
    }
    const [diagonal, beside]: number[][] = [[], []];
    let radius = 0;
    for (let step = 0, before = 1; step < LANCZOS_STEPS && radius < bound; step++) {
      operator.relax(z, undefined, sign, scales, v);
      const length = Math.sqrt(space.dot(v, z));
      if (!(length > 1e-8)) break;
      if (step > 0) beside.push(length);
      operator.accumulate(previous, previous, (-sign * before) / length ** 2, z);
      const entry = -space.dot(z, previous) / before;
      diagonal.push(entry);
      radius = SAFETY * largestEigenvalue(diagonal, beside, bound);
      space.combine(previous, [-length / before, previous], [-entry / length, v]);
      [v, previous, before] = [previous, v, length];
    }
    space.discard(v, previous);
    return diagonal.length < LANCZOS_STEPS ? bound : Math.min(bound, radius);
  }
}
