import type { GeneralOperator } from '@partita/assembly';
import { formatNumber, NumericalError } from '@partita/diagnostics';
import type { Heap } from '@partita/kernels';
import { type Analysis, findEntry, SparseLU } from '@partita/linalg';
import type { SubdomainSolver } from './solver.ts';

/**
 * Replaces an operator A by F_j(t, v) = A(t, u_n) + J (v - u_n), with the Jacobian at the step's start (Arrarás, Portero
 * and Jorge 2009, equations 5 and 6). A stage is one linear solve, and a step one factorization on a fixed analysis.
 */
export class LinearizedSolver implements SubdomainSolver {
  private readonly diagonal: Int32Array;
  private readonly jacobian: Float64Array;
  private readonly matrix: Float64Array;
  /** The state u_n. */
  private readonly origin: Float64Array;
  /** A(t, u_n) at `baseTime`. */
  private readonly base: Float64Array;
  private readonly v: Float64Array;
  private readonly work: Float64Array;
  private lu?: SparseLU;
  private baseTime = Number.NaN;
  private factoredGamma = Number.NaN;

  constructor(
    private readonly operator: GeneralOperator,
    private readonly analysis: Analysis,
    private readonly heapFor: (bytes: number) => Heap,
    private readonly describeEntry: (entry: number) => string,
  ) {
    const { pattern, positions } = operator;
    this.diagonal = positions.map((_, row) => findEntry(pattern, row, row));
    [this.jacobian, this.matrix] = [0, 1].map(() => new Float64Array(pattern.columns.length));
    [this.origin, this.base, this.v, this.work] = [0, 1, 2, 3].map(() => new Float64Array(positions.length));
  }

  linearize(t: number, u: Float64Array): void {
    this.origin.set(this.gather(u));
    this.operator.jacobian(t, this.origin, this.jacobian);
    this.baseTime = this.factoredGamma = Number.NaN;
  }

  addRate(t: number, factor: number, u: Float64Array, out: Float64Array): void {
    const { work } = this;
    const { pattern, positions } = this.operator;
    const { rowStarts, columns } = pattern;
    const base = this.baseAt(t);
    for (let row = 0; row < work.length; row++) work[row] = u[positions[row]] - this.origin[row];
    for (let row = 0; row < work.length; row++) {
      let rate = base[row];
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) rate += this.jacobian[k] * work[columns[k]];
      out[positions[row]] += factor * rate;
    }
  }

  addRemainder(t: number, u: Float64Array, out: Float64Array): void {
    const { operator, origin, work } = this;
    const v = this.gather(u);
    if (v.every((value, row) => value === origin[row])) return;
    operator.rate(t, v, work);
    this.checkFinite(t, work);
    for (let row = 0; row < work.length; row++) out[operator.positions[row]] += work[row];
    this.addRate(t, -1, u, out);
  }

  addDecayRates(_t: number, _u: Float64Array, out: Float64Array): void {
    this.diagonal.forEach((entry, row) => {
      out[this.operator.positions[row]] -= this.jacobian[entry];
    });
  }

  correct(t: number, gamma: number, earlier: number, _u: Float64Array, increment: Float64Array): void {
    const { work } = this;
    const rhs = this.gather(increment);
    if (t !== earlier) {
      work.set(this.baseAt(earlier));
      const base = this.baseAt(t);
      for (let row = 0; row < rhs.length; row++) rhs[row] += gamma * (base[row] - work[row]);
    }
    this.factorFor(gamma).solve(rhs, rhs);
    for (let row = 0; row < rhs.length; row++) increment[this.operator.positions[row]] = rhs[row];
  }

  private gather(u: Float64Array): Float64Array {
    const { v } = this;
    const { positions } = this.operator;
    for (let row = 0; row < v.length; row++) v[row] = u[positions[row]];
    return v;
  }

  private baseAt(t: number): Float64Array {
    if (t === this.baseTime) return this.base;
    this.baseTime = Number.NaN;
    this.operator.rate(t, this.origin, this.base);
    this.checkFinite(t, this.base);
    this.baseTime = t;
    return this.base;
  }

  private factorFor(gamma: number): SparseLU {
    const { analysis, matrix, jacobian, diagonal } = this;
    this.lu ??= new SparseLU(analysis, this.heapFor(16 * analysis.factorEntries));
    if (gamma === this.factoredGamma) return this.lu;
    for (let entry = 0; entry < matrix.length; entry++) matrix[entry] = -gamma * jacobian[entry];
    for (let row = 0; row < diagonal.length; row++) matrix[diagonal[row]] += 1;
    this.factoredGamma = Number.NaN;
    this.lu.factor(matrix);
    this.factoredGamma = gamma;
    return this.lu;
  }

  private checkFinite(t: number, rates: Float64Array): void {
    const row = rates.findIndex((rate) => !Number.isFinite(rate));
    if (row < 0) return;
    const place = `${this.describeEntry(this.operator.positions[row])}, t = ${formatNumber(t)}`;
    const advice = "take a smaller time.step, or leave it out; if that does not help, check the field's formulas";
    throw new NumericalError(`the linearized transport is not finite for ${place}; ${advice}`);
  }
}
