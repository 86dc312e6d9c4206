import { eliminate, MatrixForm } from '@partita/assembly';
import type { Snapshot } from '@partita/integrators';
import {
  diagonalOf,
  indexRange,
  KrylovSolver,
  Multigrid,
  type SolveResult,
  type SparseMatrix,
  SparseOperator,
  type Submatrix,
  submatrix,
  VectorSpace,
} from '@partita/linalg';
import { type FormSystem, solverHints } from '../weak-form/core/index.ts';
import type { FlowEquations } from './equations.ts';
import type { FlowOptions } from './options.ts';
import type { PressureLevel } from './pressure-level.ts';
import { SchurInverse } from './schur.ts';

/** How far the inner iteration solves with the block of the velocity. */
const INNER = { method: 'gcg-mr', tolerance: 0.05, iterations: 20, inner: true } as const;

/** Multigrid sees a viscosity of at least this times rho h |u|. With less, its sweeps would not smooth. */
const UPWINDING = 0.1;

/** Convection leaves outlying eigenvalues, which a restart would forget. So it waits until the directions hold this many numbers. */
const MOST_STORED = 1e8;

const magnitude = (values: Float64Array): number => values.reduce((sum, value) => sum + Math.abs(value), 0);

/**
 * GCG-MR on the whole system, preconditioned by [A 0; B S] (Axelsson and Neytcheva 2011, remark 5). Solves with A are
 * inner iterations, with multigrid on Picard's matrix; Newton's may be indefinite.
 */
export class BlockTriangularSolver {
  readonly description: string;
  private readonly picard: MatrixForm;
  private readonly hints: ReturnType<typeof solverHints>;
  private readonly schur: SchurInverse;
  private readonly divergence: Submatrix;
  private readonly operators: Record<'whole' | 'momentum' | 'divergence', SparseOperator>;
  private readonly outer: KrylovSolver;
  private readonly inner: KrylovSolver;
  private readonly primal: VectorSpace;
  /** Where the pressure lies in a vector. The velocity and a carried density come before it. */
  private readonly range: readonly [start: number, end: number];
  private readonly work: Float64Array;
  private multigrid?: Multigrid;
  /** The factor that gives the rows of div u the units of the others, so that one norm weighs both. */
  private scale = 1;

  constructor(
    private readonly system: FormSystem,
    private readonly equations: FlowEquations,
    level: PressureLevel,
    { schur, tolerance, iterations }: FlowOptions,
  ) {
    const { forms, space, jacobian } = system;
    const { team } = forms;
    const { offset, size } = forms.field(equations.names.pressure);
    const rows = forms.unknowns.filter((field) => field.offset < offset).map(({ name }) => name);
    this.description = `gcg-mr with amg and the ${schur} schur complement`;
    this.range = [offset, offset + size];
    const damping = equations.term(`max(0, ${UPWINDING}*rho*h*norm(w) - mu)*inner(grad(u), grad(test(u)))`);
    const integrals = [...equations.residual, ...(equations.convects ? [{ ...damping, quadrature: 2 }] : [])];
    this.picard = new MatrixForm(forms, equations.frozen(integrals), { rows });
    this.hints = { ...solverHints(forms, rows), ...(equations.isLaplacian && { nearNullSpace: undefined }) };
    this.schur = new SchurInverse(forms, equations, level, schur);
    this.divergence = submatrix(jacobian.matrix, indexRange(...this.range), indexRange(0, offset));
    this.operators = {
      whole: new SparseOperator(jacobian.matrix, team),
      momentum: new SparseOperator(this.picard.matrix, team),
      divergence: new SparseOperator(this.divergence, team),
    };
    this.primal = new VectorSpace(offset, team);
    this.work = team.heap.float64(size);
    this.inner = new KrylovSolver(this.primal, this.operators.momentum, {
      ...INNER,
      preconditioner: { apply: (out, residual) => this.multigrid?.apply(out, residual) },
    });
    const preconditioner = { apply: (out: Float64Array, residual: Float64Array) => this.precondition(out, residual) };
    this.outer = new KrylovSolver(space, this.operators.whole, {
      method: 'gcg-mr',
      preconditioner,
      tolerance,
      iterations,
      restart: Math.max(30, Math.floor(MOST_STORED / (2 * forms.size))),
    });
  }

  /** Takes the Jacobian at `x`, and changes it. */
  update(matrix: SparseMatrix, x: Float64Array, rate: Float64Array, shift: number): void {
    const { divergence, operators } = this;
    const { forms, boundaryValues } = this.system;
    const { names } = this.equations;
    const [start, end] = this.range;
    forms.valuesOf(names.frozen).set(forms.valuesOf(names.velocity, x));
    const picard = this.picard.assemble(x, rate, 1, shift);
    eliminate(picard, boundaryValues.isFixed);
    operators.momentum.update(picard.values);
    operators.divergence.update(divergence.refresh(matrix.values));
    const stiffness = magnitude(diagonalOf(picard).subarray(0, forms.field(names.velocity).size));
    this.scale = stiffness / magnitude(divergence.values);
    for (let k = matrix.rowStarts[start]; k < matrix.rowStarts[end]; k++) matrix.values[k] *= this.scale;
    operators.whole.update(matrix.values);

    this.multigrid?.release();
    this.multigrid = undefined;
    this.multigrid = new Multigrid(picard, forms.team, this.hints);
    this.schur.update(x, shift);
  }

  /** It overwrites `b`. */
  solve(x: Float64Array, b: Float64Array): SolveResult {
    for (let i = this.range[0]; i < this.range[1]; i++) b[i] *= this.scale;
    return this.outer.solve(x, b);
  }

  details(): Record<string, number> {
    const { solves, iterations } = this.outer.counts;
    return {
      outerIterations: iterations / Math.max(1, solves),
      innerIterations: this.inner.counts.iterations / Math.max(1, iterations),
    };
  }

  save({ numbers }: Snapshot): void {
    const { solves, iterations } = this.outer.counts;
    Object.assign(numbers, { outerSolves: solves, outerTotal: iterations, innerTotal: this.inner.counts.iterations });
  }

  restore({ numbers: { outerSolves = 0, outerTotal = 0, innerTotal = 0 } }: Snapshot): void {
    Object.assign(this.outer.counts, { solves: outerSolves, iterations: outerTotal });
    this.inner.counts.iterations = innerTotal;
  }

  release(): void {
    const { picard, schur, outer, inner, primal, multigrid, operators } = this;
    for (const part of [picard, schur, outer, inner, primal, multigrid, ...Object.values(operators)]) part?.release();
    this.system.forms.team.heap.release(this.work, this.hints.weights as Float64Array);
  }

  private precondition(out: Float64Array, residual: Float64Array): void {
    const { work, scale } = this;
    const [start, end] = this.range;
    this.inner.solve(out.subarray(0, start), residual.subarray(0, start));
    this.operators.divergence.apply(work, out);
    for (let i = start; i < end; i++) work[i - start] -= residual[i] / scale;
    this.schur.apply(out.subarray(start, end), work);
    out.fill(0, end);
  }
}
