import type { FieldEntries } from '@partita/integrators';
import {
  Newton,
  type NewtonOptions,
  type NewtonResult,
  type NonlinearProblem,
  type VectorSpace,
} from '@partita/linalg';

/** The relative size of the disturbance that shows how large an equation's terms are. */
const DISTURBANCE = 1e-7;
/** A residual below this share of its terms is rounding. */
const ROUNDING = 1e-13;

function normOf({ offset, count, whole }: FieldEntries, vector: Float64Array): number {
  const squares = (): number => {
    let sum = 0;
    for (let i = offset; i < offset + count; i++) sum += vector[i] * vector[i];
    return sum;
  };
  return Math.sqrt(whole?.distribution.sum([vector], squares) ?? squares());
}

/**
 * Newton's method that converges in each field's equation. In physical units one equation's residual can be 1e12 times
 * another's and hide it in their common norm; the iteration then goes on with each weighted by its own size.
 */
export class FieldwiseNewton {
  private readonly newton: Newton;
  private readonly scratch: Float64Array;
  /** Each field's residual norm: at the last evaluation, and the largest at which a Jacobian was made. */
  private latest: number[] = [];
  private peaks: number[] = [];
  /** What each field's residual is divided by, once the common norm has proved too coarse. */
  private limits?: number[];

  constructor(
    private readonly space: VectorSpace,
    private readonly fields: readonly FieldEntries[],
    private readonly problem: NonlinearProblem,
  ) {
    this.scratch = space.create();
    this.newton = new Newton(space, {
      residual: (out, x) => {
        problem.residual(out, x);
        if (fields.length > 1) this.latest = fields.map((field) => normOf(field, out));
        if (this.limits) this.scale(out, out, -1);
      },
      linearize: (x) => {
        const solver = problem.linearize(x);
        this.peaks = this.latest.map((norm, i) => Math.max(norm, this.peaks[i] ?? 0));
        return {
          solve: (update, b, options) => {
            const result = solver.solve(update, this.limits ? this.scale(this.scratch, b, 1) : b, options);
            if (result.source) this.scale(result.source, result.source, -1);
            return result;
          },
        };
      },
    });
  }

  solve(x: Float64Array, options: NewtonOptions): NewtonResult {
    const { tolerance = 0, updateTolerance = 0, absoluteTolerance, absoluteUpdateTolerance } = options;
    this.peaks = [];
    const first = this.newton.solve(x, options);
    if (options.stopAfter) return first;
    const isMet = (limits: readonly number[]): boolean => this.latest.every((norm, i) => norm <= limits[i]);
    const reductions = this.latest.map((_, i) => tolerance * (this.peaks[i] ?? 0));
    if (absoluteTolerance || absoluteUpdateTolerance || isMet(reductions)) return first;
    const share = Math.max(updateTolerance, ROUNDING);
    const limits = this.termSizes(x).map((size, i) => Math.max(reductions[i], share * size));
    if (isMet(limits) || limits.some((limit) => !Number.isFinite(limit))) return first;
    this.limits = limits.map((limit, i) => limit || this.latest[i] * tolerance || Number.MIN_VALUE ** 0.25);
    try {
      const more = this.newton.solve(x, {
        ...options,
        tolerance: 0,
        absoluteTolerance: Math.sqrt(limits.length),
        updateTolerance: 0,
      });
      return {
        ...more,
        iterations: first.iterations + more.iterations,
        linearIterations: first.linearIterations + more.linearIterations,
      };
    } finally {
      this.limits = undefined;
    }
  }

  forgetJacobian(): void {
    this.newton.forgetJacobian();
  }

  release(): void {
    this.newton.release();
    this.space.discard(this.scratch);
  }

  /** How large the terms of each equation are, from the residual after each field is disturbed in its seventh digit. */
  private termSizes(x: Float64Array): number[] {
    const { space, fields, scratch } = this;
    const disturbed = space.create();
    for (const field of fields) {
      const size = (DISTURBANCE * normOf(field, x)) / Math.sqrt((field.whole ?? field).count);
      for (let i = field.offset; i < field.offset + field.count; i++) {
        disturbed[i] = x[i] + (Math.imul(i * i, 0x9e3779b1) < 0 ? size : -size);
      }
    }
    space.distribution?.halo.refresh(disturbed);
    this.problem.residual(scratch, disturbed);
    space.discard(disturbed);
    return fields.map((field) => normOf(field, scratch) / DISTURBANCE);
  }

  private scale(out: Float64Array, vector: Float64Array, power: 1 | -1): Float64Array {
    this.limits?.forEach((limit, f) => {
      const { offset, count } = this.fields[f];
      const factor = limit ** power;
      for (let i = offset; i < offset + count; i++) out[i] = factor * vector[i];
    });
    return out;
  }
}
