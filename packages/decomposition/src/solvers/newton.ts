import { type GeneralOperator, type NewtonOptions, solveByNewton } from '@partita/assembly';
import type { Heap } from '@partita/kernels';
import { type Analysis, diagonalEntries, largestSize, SparseLU } from '@partita/linalg';
import { FactorCache } from './factor-cache.ts';
import type { SubdomainSolver } from './solver.ts';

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
    const { operator, v, rhs, residual, update, time, options } = this;
    const isFixed = operator.varies === 'never';
    const lu = this.factors.get(isFixed ? gamma : 0);
    const equations = {
      t: time,
      values: v,
      residual,
      update,
      evaluate() {
        operator.rate(time, v, residual);
        for (let row = 0; row < v.length; row++) residual[row] = rhs[row] + gamma * residual[row] - v[row];
      },
      solve: (isStale: boolean) => {
        if (isStale && !isFixed) this.refactor(lu, gamma);
        lu.solve(residual, update);
      },
      scale: () => Math.max(largestSize(v), largestSize(rhs)),
      describe: (row: number) => this.describeEntry(operator.positions[row]),
    };
    solveByNewton(equations, options.tolerance, operator.varies === 'with the solution' ? options.iterations : 1);
  }

  private refactor(lu: SparseLU, gamma: number): void {
    const { matrix, diagonal } = this;
    this.operator.jacobian(this.time, this.v, matrix);
    for (let entry = 0; entry < matrix.length; entry++) matrix[entry] *= -gamma;
    for (let row = 0; row < diagonal.length; row++) matrix[diagonal[row]] += 1;
    lu.factor(matrix);
  }
}
