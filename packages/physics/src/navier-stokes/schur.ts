import { type FormSpace, MatrixForm } from '@partita/assembly';
import { SparseOperator, VectorSpace } from '@partita/linalg';
import { ElementSchur } from './element-schur.ts';
import type { FlowEquations } from './equations.ts';
import type { PressureLevel } from './pressure-level.ts';
import { PressurePoisson, ViscousMass } from './pressure-operators.ts';
import type { FlowSolver } from './settings.ts';

/**
 * An approximate inverse of B A^-1 B', as a sum of one term for each part of A. Inertia gives a Poisson problem (Cahouet
 * and Chabard, 1988), friction a mass matrix, and convection the commutator of Kay, Loghin and Wathen (2002).
 */
export class SchurInverse {
  private readonly space: VectorSpace;
  private readonly work: Float64Array[];
  private readonly poisson: PressurePoisson;
  private readonly friction: ElementSchur | ViscousMass;
  private readonly convection?: { readonly form: MatrixForm; readonly operator: SparseOperator };
  private shift = 0;

  constructor(
    forms: FormSpace,
    private readonly equations: FlowEquations,
    private readonly level: PressureLevel,
    kind: NonNullable<FlowSolver['schur']>,
  ) {
    this.space = new VectorSpace(level.weights.length, forms.team);
    this.work = [this.space.create(), this.space.create()];
    this.poisson = new PressurePoisson(forms, equations, level, true);
    this.friction = new (kind === 'element' ? ElementSchur : ViscousMass)(forms, equations);
    if (kind !== 'convection-diffusion' || !equations.convects) return;
    const integrals = [
      equations.term('dot(w, grad(p))*test(p)'),
      equations.term('-min(dot(w, n), 0)*p*test(p)', equations.outline),
    ];
    const form = new MatrixForm(forms, integrals, { rows: [equations.names.pressure] });
    this.convection = { form, operator: new SparseOperator(form.matrix, forms.team) };
  }

  update(x: Float64Array, shift: number): void {
    const { convection } = this;
    this.shift = shift;
    this.friction.update(x);
    if (shift > 0 || convection) this.poisson.update(x);
    convection?.operator.update(convection.form.assemble(x).values);
  }

  /** It overwrites `residual`. */
  apply(out: Float64Array, residual: Float64Array): void {
    const { friction, convection, shift, level } = this;
    const [potential, carried] = this.work;
    level.balance(residual);
    if (friction instanceof ElementSchur) friction.apply(out, residual);
    else {
      const factor = this.equations.isLaplacian ? 1 : 2;
      for (let i = 0; i < out.length; i++) out[i] = (factor * residual[i]) / friction.diagonal[i];
    }
    if (shift > 0 || convection) {
      this.poisson.solve(potential, residual);
      convection?.operator.apply(carried, potential);
      for (let i = 0; i < out.length; i++) out[i] += shift * potential[i] + carried[i] / level.weights[i];
    }
    level.centre(out);
  }

  release(): void {
    for (const part of [this.poisson, this.friction, this.convection?.form, this.convection?.operator]) part?.release();
    this.space.discard(...this.work);
    this.space.release();
  }
}
