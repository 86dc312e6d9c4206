import { Cholesky, fromTriplets, indexRange, rowsOf, SparseOperator, transpose, VectorSpace } from '@partita/linalg';
import { Gram } from './gram.ts';
import type { MaxwellSystem } from './system.ts';

interface Factor {
  readonly cholesky: Cholesky;
  readonly solve: (vector: Float64Array) => void;
}

/** The operations that the schemes are made of. An update of v gathers its terms in `rate`, and ends with `solve`. */
export class Stages {
  readonly magnetic: VectorSpace;
  readonly electric: VectorSpace;
  readonly rate: Float64Array;
  readonly curl: SparseOperator;
  /** K1^T K1. */
  readonly gram: Gram;
  private readonly adjoint: SparseOperator;
  private implicitAdjoint?: SparseOperator;
  private readonly damped: Int32Array;
  private readonly dampedExplicit: Int32Array;
  private readonly factors = new Map<number, Factor>();

  /** The factors for the last `keptFactors` sizes are kept. */
  constructor(
    readonly system: MaxwellSystem,
    private readonly keptFactors: number,
  ) {
    const { curl, damping, implicit, team } = system;
    this.magnetic = new VectorSpace(curl.rowCount, team);
    this.electric = new VectorSpace(curl.columnCount, team);
    this.rate = this.electric.create();
    this.curl = new SparseOperator(curl, team);
    this.adjoint = new SparseOperator(transpose(curl), team);
    this.gram = new Gram(curl, implicit);
    this.damped = indexRange(0, curl.columnCount).filter((i) => damping[i] > 0);
    const coupled = new Set(this.damped.length > 0 ? this.gram.unknowns : []);
    this.dampedExplicit = this.damped.filter((i) => !coupled.has(i));
  }

  /** out = u + s (-K v + f^u(t)). */
  moveMagnetic(out: Float64Array, u: Float64Array, s: number, v: Float64Array, t: number): void {
    this.curl.accumulate(out, u, -s, v);
    this.system.magneticSource?.(t, s, out);
  }

  /** rate = K^T u - D v. */
  beginRate(u: Float64Array, v: Float64Array): void {
    const { rate, damped } = this;
    const { damping } = this.system;
    this.adjoint.apply(rate, u);
    for (let k = 0; k < damped.length; k++) rate[damped[k]] -= damping[damped[k]] * v[damped[k]];
  }

  /** rate += weight K1^T w. */
  addImplicit(weight: number, w: Float64Array): void {
    if (this.gram.unknowns.length === 0) return;
    this.implicitAdjoint ??= this.transposeImplicit();
    this.implicitAdjoint.accumulate(this.rate, this.rate, weight, w);
  }

  /** Applies the inverse of I + s D + s^2 K1^T K1, which is (3.8) for s = tau / 2, to `rate`. */
  solve(s: number): void {
    const { rate, dampedExplicit } = this;
    const { damping } = this.system;
    for (let k = 0; k < dampedExplicit.length; k++) rate[dampedExplicit[k]] /= 1 + s * damping[dampedExplicit[k]];
    if (this.gram.unknowns.length > 0) (this.factors.get(s) ?? this.factor(s)).solve(rate);
  }

  /** v += s rate. */
  moveElectric(v: Float64Array, s: number): void {
    this.electric.combine(v, [1, v], [s, this.rate]);
  }

  private factor(s: number): Factor {
    const { gram, factors, system } = this;
    let factor: Factor;
    if (factors.size < this.keptFactors) {
      const cholesky = new Cholesky(gram.analysis, system.team);
      factor = { cholesky, solve: cholesky.inPlaceSolver(gram.unknowns) };
    } else {
      const [[size, oldest]] = factors;
      factors.delete(size);
      factor = oldest;
    }
    factor.cholesky.factor(gram.shifted(s * s, (i) => 1 + s * system.damping[i]));
    factors.set(s, factor);
    return factor;
  }

  private transposeImplicit(): SparseOperator {
    const { curl, implicit, team } = this.system;
    const [rows, chosen] = [rowsOf(curl), new Set(implicit)];
    const isKept = (_: number, k: number): boolean => chosen.has(rows[k]);
    const entries = {
      rows: curl.columns.filter(isKept),
      columns: rows.filter(isKept),
      values: curl.values.filter(isKept),
    };
    return new SparseOperator(fromTriplets(curl.columnCount, curl.rowCount, entries), team);
  }
}
