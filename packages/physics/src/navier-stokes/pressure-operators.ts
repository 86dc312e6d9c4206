// The two limits of the pressure's Schur complement: where inertia rules, and where friction does.
import { eliminate, type FormSpace, MatrixForm, VectorForm } from '@partita/assembly';
import { analyse, Cholesky, createSolver, type MatrixSolver } from '@partita/linalg';
import type { FlowEquations } from './equations.ts';
import type { PressureLevel } from './pressure-level.ts';

/** By the dimension: up to this many pressure nodes, factors are faster than multigrid. */
const MOST_FACTORED = [0, 0, 1_000_000, 40_000];
const TOLERANCE = 1e-6;

/** Solves -div(grad p / rho) = r, or the same without the density, with p = 0 on openings. */
export class PressurePoisson {
  private readonly form: MatrixForm;
  private readonly geometry: { coordinates: Float64Array; dimension: number };
  private factors?: Cholesky;
  private iteration?: MatrixSolver;

  constructor(
    private readonly forms: FormSpace,
    equations: FlowEquations,
    private readonly level: PressureLevel,
    isWeighted: boolean,
  ) {
    const integral = equations.term(`dot(grad(p), grad(test(p)))${isWeighted ? '/rho' : ''}`);
    this.form = new MatrixForm(forms, [{ ...integral, quadrature: 2 }], { rows: [equations.names.pressure] });
    this.geometry = {
      coordinates: forms.field(equations.names.pressure).nodes.points,
      dimension: forms.mesh.spaceDimension,
    };
  }

  /** Takes the density of the state `x`. A matrix that does not depend on it is set up once. */
  update(x: Float64Array): void {
    const { form, geometry } = this;
    const { team } = this.forms;
    if (form.isCurrent()) return;
    const matrix = form.assemble(x);
    eliminate(matrix, this.level.isHeld);
    if (matrix.rowCount <= MOST_FACTORED[geometry.dimension]) {
      this.factors ??= new Cholesky(analyse(form.pattern, geometry, team.heap), team);
      this.factors.factor(matrix.values);
      return;
    }
    this.iteration?.release();
    this.iteration = createSolver(
      matrix,
      { method: 'cg', preconditioner: 'amg', tolerance: TOLERANCE },
      { ...geometry, team },
    );
  }

  /** `source` must balance; its entries at held nodes are cleared. */
  solve(out: Float64Array, source: Float64Array): void {
    const { isHeld } = this.level;
    for (let i = 0; i < source.length; i++) if (isHeld[i]) source[i] = 0;
    this.factors?.solve(source, out);
    this.iteration?.solve(out, source);
    this.level.centre(out);
  }

  release(): void {
    for (const part of [this.form, this.factors, this.iteration]) part?.release();
  }
}

/** The lumped mass matrix of the pressure, weighted by 1 / mu. */
export class ViscousMass {
  readonly diagonal: Float64Array;
  private readonly form: VectorForm;
  private isCurrent = false;

  constructor(
    private readonly forms: FormSpace,
    private readonly equations: FlowEquations,
  ) {
    const integral = { ...equations.term('test(p)/mu'), quadrature: 2 };
    this.form = new VectorForm(forms, [integral], { rows: [equations.names.pressure] });
    this.diagonal = forms.team.heap.float64(this.form.size);
  }

  update(x: Float64Array): void {
    if (!this.isCurrent) this.form.assemble(this.diagonal, x);
    this.isCurrent = this.equations.isConstant.viscosity;
  }

  release(): void {
    this.form.release();
    this.forms.team.heap.release(this.diagonal);
  }
}
