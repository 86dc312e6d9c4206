import type { GeneralOperator } from '@partita/assembly';
import { formatNumber, NumericalError } from '@partita/diagnostics';
import type { Heap } from '@partita/kernels';
import { type Analysis, diagonalEntries, largestSize, SparseLU } from '@partita/linalg';
import { FactorCache } from './factor-cache.ts';
import type { SubdomainSolver } from './solver.ts';

export interface NewtonOptions {
  /** The residual of a stage, relative to the largest value in the subdomain, at which to stop. */
  readonly tolerance: number;
  /** Takes exactly this many iterations, whatever the residual. */
  readonly iterations?: number;
}

const MOST_ITERATIONS = 40;
/** The Jacobian is kept while each iteration shrinks the residual at least this much. */
const FAST_CONTRACTION = 0.05;
const SHORTEST_STEP = 1 / 64;

/**
 * Solves v - gamma F_j(t, v) = rhs on one subdomain by Newton's method with a sparse LU; a linear operator takes one
 * iteration. Only factors that cannot change are kept between stages, so a resumed run repeats the same bits.
 */
export class NewtonSolver implements SubdomainSolver {
  private readonly diagonal: Int32Array;
  private readonly matrix: Float64Array;
  private readonly start: Float64Array;
  private readonly v: Float64Array;
  private readonly rhs: Float64Array;
  private readonly residual: Float64Array;
  private readonly update: Float64Array;
  private readonly factors: FactorCache<SparseLU>;
  private time = 0;

  constructor(
    private readonly operator: GeneralOperator,
    analysis: Analysis,
    heapFor: (bytes: number) => Heap,
    private readonly options: NewtonOptions,
    private readonly describeEntry: (entry: number) => string,
  ) {
    const { pattern, positions } = operator;
    this.diagonal = diagonalEntries(pattern);
    this.matrix = new Float64Array(pattern.columns.length);
    [this.start, this.v, this.rhs, this.residual, this.update] = Array.from(
      { length: 5 },
      () => new Float64Array(positions.length),
    );
    this.factors = new FactorCache(
      () => new SparseLU(analysis, heapFor(16 * analysis.factorEntries)),
      (lu, gamma) => operator.varies === 'never' && this.refactor(lu, gamma),
    );
  }

  addRate(t: number, factor: number, u: Float64Array, out: Float64Array): void {
    const { operator, residual: rate } = this;
    operator.rate(t, this.gather(u), rate);
    for (let row = 0; row < rate.length; row++) out[operator.positions[row]] += factor * rate[row];
  }

  addDecayRates(t: number, u: Float64Array, out: Float64Array): void {
    this.operator.jacobian(t, this.gather(u), this.matrix);
    this.diagonal.forEach((entry, row) => {
      out[this.operator.positions[row]] -= this.matrix[entry];
    });
  }

  correct(t: number, gamma: number, earlier: number, u: Float64Array, increment: Float64Array): void {
    const { operator, start, v, rhs } = this;
    const { positions } = operator;
    operator.rate(earlier, this.gather(u), rhs);
    for (let row = 0; row < v.length; row++) rhs[row] = start[row] + increment[positions[row]] - gamma * rhs[row];
    v.set(start);
    this.time = t;
    this.iterate(gamma);
    for (let row = 0; row < v.length; row++) increment[positions[row]] = v[row] - start[row];
  }

  private gather(u: Float64Array): Float64Array {
    const { start } = this;
    const { positions } = this.operator;
    for (let row = 0; row < start.length; row++) start[row] = u[positions[row]];
    return start;
  }

  private iterate(gamma: number): void {
    const { operator, v, update, options } = this;
    const lu = this.factors.get(operator.varies === 'never' ? gamma : 0);
    const count = operator.varies === 'with the solution' ? options.iterations : 1;
    let size = this.evaluateResidual(gamma);
    let isStale = operator.varies !== 'never';
    for (let iteration = 1; Number.isFinite(size) && iteration <= (count ?? MOST_ITERATIONS); iteration++) {
      if (isStale) this.refactor(lu, gamma);
      lu.solve(this.residual, update);
      this.move(1);
      if (iteration === count) return;
      const before = size;
      size = this.evaluateResidual(gamma);
      if (count !== undefined) continue;
      const scale = Math.max(largestSize(v), largestSize(this.rhs));
      // The second test ends a very stiff stage, whose residual rounding keeps above the tolerance.
      if (size <= options.tolerance * scale || largestSize(update) <= 1e-14 * scale) return;
      for (let length = 1 / 2; !(size < before) && length >= SHORTEST_STEP; length /= 2) {
        this.move(-length);
        size = this.evaluateResidual(gamma);
      }
      isStale = size > FAST_CONTRACTION * before;
    }
    this.fail(size);
  }

  private move(length: number): void {
    const { v, update } = this;
    for (let row = 0; row < v.length; row++) v[row] += length * update[row];
  }

  private evaluateResidual(gamma: number): number {
    const { v, rhs, residual } = this;
    this.operator.rate(this.time, v, residual);
    for (let row = 0; row < v.length; row++) residual[row] = rhs[row] + gamma * residual[row] - v[row];
    return largestSize(residual);
  }

  private refactor(lu: SparseLU, gamma: number): void {
    const { matrix, diagonal } = this;
    this.operator.jacobian(this.time, this.v, matrix);
    for (let entry = 0; entry < matrix.length; entry++) matrix[entry] *= -gamma;
    for (let row = 0; row < diagonal.length; row++) matrix[diagonal[row]] += 1;
    lu.factor(matrix);
  }

  private fail(size: number): never {
    const worst = this.residual.findIndex(
      (value) => !(Math.abs(value) < size) && (Number.isFinite(size) || !Number.isFinite(value)),
    );
    const place = `${this.describeEntry(this.operator.positions[worst])}, t = ${formatNumber(this.time)}`;
    throw new NumericalError(
      Number.isFinite(size)
        ? `Newton's method did not converge for ${place} (residual ${formatNumber(size)}); take a smaller time.step, or leave it out`
        : `the transport terms are not finite for ${place}; check the diffusion and velocity formulas at these values`,
    );
  }
}
