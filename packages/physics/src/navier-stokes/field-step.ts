import { eliminate, type Field, MatrixForm, VectorForm } from '@partita/assembly';
import type { Snapshot } from '@partita/integrators';
import {
  createSolver,
  diagonalEntries,
  IncompleteLU,
  KrylovSolver,
  type MatrixSolver,
  SparseOperator,
  VectorSpace,
} from '@partita/linalg';
import { type FormSystem, solverHints } from '../weak-form/core/index.ts';
import type { FlowEquations } from './equations.ts';
import { KeptMatrix } from './kept-matrix.ts';

/** The guess is extrapolated, so its error is like that of the step, and this share of it does not matter. */
const TOLERANCE = 4e-3;
/** Where inertia rules, the diagonal is preconditioner enough. After this many iterations, it evidently does not. */
const MOST_ITERATIONS = 60;
const RESTART = 15;
/** By the dimension: up to this many unknowns, LU is faster than multigrid. */
const MOST_FACTORED = [0, 0, 50_000, 5000];
const MULTIGRID = { method: 'gmres', preconditioner: 'amg', tolerance: TOLERANCE / 10 } as const;
/** Incomplete factors cost as much as iterating for about this many steps, so a matrix must last as long to get them. */
const FACTORING_LIFE = 30;
const INCOMPLETE = { threshold: 4e-3, fill: 2 };
/** One thread substitutes with them, so with more unknowns than this, a large team would iterate sooner. */
const MOST_INCOMPLETE = 100_000;
/** They stand for the matrix if they solve for noise this well. Corrections are smoother, and come out far better. */
const MOST_MISS = 0.04;

/** Solves the linearized equation of one field within a split step, while the others stay as they are. */
export class FieldStep {
  private readonly field: Field;
  private readonly residual: VectorForm;
  private readonly matrix: MatrixForm;
  private readonly diagonal: Int32Array;
  private readonly isFixed: Uint8Array;
  private readonly space: VectorSpace;
  private readonly operator: SparseOperator;
  private readonly krylov: KrylovSolver;
  private readonly defect: Float64Array;
  private readonly update: Float64Array;
  private readonly scales: Float64Array;
  /** The values of the velocity that convects. */
  private readonly wind: Float64Array;
  /** Present if the matrix changes with nothing but that velocity and the step. */
  private readonly kept?: KeptMatrix;
  private hints?: ReturnType<typeof solverHints>;
  /** For a matrix that the diagonal does not precondition. */
  private strong?: MatrixSolver;
  /** Stands for a kept matrix. */
  private incomplete?: IncompleteLU;
  /** Whether the operator, the strong solver and the incomplete factors have seen the present matrix. */
  private isAssembled = false;
  private isPrepared = false;
  private isTried = false;

  constructor(
    private readonly system: FormSystem,
    name: string,
    equations: FlowEquations,
  ) {
    const { forms, problem, boundaryValues } = system;
    this.field = forms.field(name);
    const { offset, size } = this.field;
    this.residual = new VectorForm(forms, problem.residual, { rows: [name] });
    this.matrix = new MatrixForm(forms, equations.frozen(equations.residual), { rows: [name] });
    this.diagonal = diagonalEntries(this.matrix.pattern);
    this.isFixed = boundaryValues.isFixed.subarray(offset, offset + size);
    this.space = new VectorSpace(size, forms.team);
    this.operator = new SparseOperator(this.matrix.matrix, forms.team);
    const limits = { tolerance: TOLERANCE, iterations: MOST_ITERATIONS, restart: RESTART };
    this.krylov = new KrylovSolver(this.space, this.operator, { method: 'gmres', ...limits, inner: true });
    [this.defect, this.update] = [this.space.create(), this.space.create()];
    this.scales = this.space.create();
    const frozen = forms.field(equations.names.frozen);
    this.wind = forms.valuesOf(frozen.name);
    if (this.field.vector && this.matrix.variesOnlyWith([frozen]))
      this.kept = new KeptMatrix(this.field, this.matrix.pattern);
  }

  /** Corrects the field's part of the guess `x`, whose time derivative is `rate`. Gives the relative change. */
  solve(x: Float64Array, rate: Float64Array, shift: number): number {
    const { defect, update, scales, kept, system } = this;
    const values = system.forms.valuesOf(this.field.name, x);
    this.residual.assemble(defect, x, rate);
    const isNew = kept?.renew(this.wind, shift) ?? true;
    if (isNew || !this.isAssembled) {
      if (kept) this.wind.set(kept.wind);
      this.assemble(x, rate, kept?.shift ?? shift);
    }
    this.space.multiply(defect, defect, scales);
    let isStiff = !isNew && kept?.isStiff === true;
    if (!isStiff && !this.isTried && kept && kept.life >= FACTORING_LIFE) this.tryIncomplete();
    if (this.incomplete) this.incomplete.apply(update, defect);
    else if (!isStiff) {
      const { iterations, residual } = this.krylov.solve(update, defect);
      system.counts.linearIterations += iterations;
      isStiff = residual > TOLERANCE;
    }
    if (isStiff) this.solveStiff();
    if (kept) kept.isStiff = isStiff;
    this.space.combine(values, [1, values], [-1, update]);
    return this.space.norm(update) / this.space.norm(values);
  }

  save(snapshot: Snapshot): void {
    this.kept?.save(snapshot);
  }

  restore(snapshot: Snapshot): void {
    this.kept?.restore(snapshot);
    this.isAssembled = false;
  }

  /** Makes the diagonal 1, so that light and heavy fluid weigh alike, and the rows of prescribed values trivial. */
  private assemble(x: Float64Array, rate: Float64Array, shift: number): void {
    const { scales, diagonal, isFixed } = this;
    const { rowStarts, values } = this.matrix.assemble(x, rate, 1, shift);
    for (let row = 0; row < scales.length; row++) {
      const scale = isFixed[row] ? 0 : 1 / values[diagonal[row]];
      for (let k = rowStarts[row], end = rowStarts[row + 1]; k < end; k++) values[k] *= scale;
      values[diagonal[row]] = 1;
      scales[row] = scale;
    }
    this.operator.update(values);
    this.incomplete?.release();
    this.incomplete = undefined;
    [this.isAssembled, this.isPrepared, this.isTried] = [true, false, false];
  }

  /** The verdict depends on the matrix alone, so a resumed run comes to the same. */
  private tryIncomplete(): void {
    const { space, update, isFixed } = this;
    this.isTried = true;
    if (space.length > MOST_INCOMPLETE) return;
    const factors = IncompleteLU.of(this.matrix.matrix, space.team.heap, INCOMPLETE);
    if (!factors) return;
    const noise = space.create(Float64Array.from(isFixed, (fixed, i) => (fixed ? 0 : Math.sin(i * i))));
    const size = space.norm(noise);
    factors.apply(update, noise);
    this.operator.accumulate(noise, noise, -1, update);
    if (space.norm(noise) <= MOST_MISS * size) this.incomplete = factors;
    else factors.release();
    space.discard(noise);
  }

  private solveStiff(): void {
    const { forms, counts } = this.system;
    const { matrix, pattern } = this.matrix;
    const isFactored = matrix.rowCount <= MOST_FACTORED[forms.mesh.spaceDimension];
    if (!this.isPrepared || !this.strong) {
      eliminate(matrix, this.isFixed);
      this.hints ??= solverHints(forms, [this.field.name]);
      // Old aggregates would depend on steps that a resumed run has not seen.
      if (!isFactored || !this.strong) {
        this.strong?.release();
        this.strong = createSolver(pattern, isFactored ? { method: 'lu' } : MULTIGRID, {
          ...this.hints,
          team: forms.team,
        });
      }
      this.strong.update(matrix.values);
      this.isPrepared = true;
    }
    if (isFactored) this.strong.apply(this.update, this.defect);
    else counts.linearIterations += this.strong.solve(this.update, this.defect).iterations;
  }
}
