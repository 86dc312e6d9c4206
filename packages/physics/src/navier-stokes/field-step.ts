import { eliminate, type Field, type Integral, MatrixForm, VectorForm } from '@partita/assembly';
import {
  createSolver,
  diagonalEntries,
  KrylovSolver,
  type MatrixSolver,
  SparseOperator,
  VectorSpace,
} from '@partita/linalg';
import { type FormSystem, solverHints } from '../weak-form/core/index.ts';

/** The guess is extrapolated, so its error is like that of the step, and this share of it does not matter. */
const TOLERANCE = 1e-3;
/** Where inertia rules, the diagonal is preconditioner enough. After this many iterations, it evidently does not. */
const MOST_ITERATIONS = 60;
const RESTART = 15;
/** By the dimension: up to this many unknowns, LU is faster than multigrid. */
const MOST_FACTORED = [0, 0, 50_000, 5000];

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
  private hints?: ReturnType<typeof solverHints>;
  private factors?: MatrixSolver;

  constructor(
    private readonly system: FormSystem,
    name: string,
    linearized: readonly Integral[],
  ) {
    const { forms, problem, boundaryValues } = system;
    this.field = forms.field(name);
    const { offset, size } = this.field;
    this.residual = new VectorForm(forms, problem.residual, { rows: [name] });
    this.matrix = new MatrixForm(forms, linearized, { rows: [name] });
    this.diagonal = diagonalEntries(this.matrix.pattern);
    this.isFixed = boundaryValues.isFixed.subarray(offset, offset + size);
    this.space = new VectorSpace(size, forms.team);
    this.operator = new SparseOperator(this.matrix.matrix, forms.team);
    const limits = { tolerance: TOLERANCE, iterations: MOST_ITERATIONS, restart: RESTART };
    this.krylov = new KrylovSolver(this.space, this.operator, { method: 'gmres', ...limits, inner: true });
    [this.defect, this.update] = [this.space.create(), this.space.create()];
  }

  /** Corrects the field's part of the guess `x`, whose time derivative is `rate`. */
  solve(x: Float64Array, rate: Float64Array, shift: number): void {
    const { defect, update } = this;
    this.residual.assemble(defect, x, rate);
    this.matrix.assemble(x, rate, 1, shift);
    this.scaleRows();
    this.operator.update(this.matrix.matrix.values);
    const { iterations, residual } = this.krylov.solve(update, defect);
    this.system.counts.linearIterations += iterations;
    if (residual > TOLERANCE) this.solveStiff();
    const values = this.system.forms.valuesOf(this.field.name, x);
    this.space.combine(values, [1, values], [-1, update]);
  }

  /** Makes the diagonal 1, so that light and heavy fluid weigh alike, and the rows of prescribed values trivial. */
  private scaleRows(): void {
    const { defect, diagonal, isFixed } = this;
    const { rowStarts, values } = this.matrix.matrix;
    for (let row = 0; row < defect.length; row++) {
      const scale = isFixed[row] ? 0 : 1 / values[diagonal[row]];
      for (let k = rowStarts[row], end = rowStarts[row + 1]; k < end; k++) values[k] *= scale;
      values[diagonal[row]] = 1;
      defect[row] *= scale;
    }
  }

  private solveStiff(): void {
    const { forms } = this.system;
    const { matrix } = this.matrix;
    eliminate(matrix, this.isFixed);
    this.hints ??= solverHints(forms, [this.field.name]);
    const context = { ...this.hints, team: forms.team };
    if (matrix.rowCount <= MOST_FACTORED[forms.mesh.spaceDimension]) {
      this.factors ??= createSolver(this.matrix.pattern, { method: 'lu' }, context);
      this.factors.update(matrix.values);
      this.factors.apply(this.update, this.defect);
      return;
    }
    // Kept aggregates would depend on the steps before, which a resumed run has not seen.
    const solver = createSolver(matrix, { method: 'gmres', preconditioner: 'amg', tolerance: TOLERANCE }, context);
    try {
      this.system.counts.linearIterations += solver.solve(this.update, this.defect, { guess: true }).iterations;
    } finally {
      solver.release();
    }
  }
}
