import { Functional } from '@partita/assembly';
import type { Resumable, Stage } from '@partita/integrators';
import { type SparseOperator, VectorSpace } from '@partita/linalg';
import type { FormSystem } from '../weak-form/core/index.ts';
import type { FlowEquations } from './equations.ts';
import { FieldStep } from './field-step.ts';
import type { PressureLevel } from './pressure-level.ts';
import { PressurePoisson, ViscousMass } from './pressure-operators.ts';

/** A change of pressure below this share of the pressure is rounding, as in a fluid at rest. */
const ROUNDING = 1e-10;

/** Corrects the guess `x`, whose time derivative is `rate`, at a fixed pressure. Gives the correction's relative size. */
export interface MomentumStep extends Resumable {
  solve(x: Float64Array, rate: Float64Array, shift: number): number;
}

export interface SplittingOptions {
  /** Default: that of a fluid alone. */
  readonly momentum?: MomentumStep;
  /** Whether the pressure's matrix has the present density, in place of its least value. */
  readonly isWeighted: boolean;
  /** Whether the pressure also takes -mu div u, which removes its artificial boundary layer. */
  readonly isRotational: boolean;
}

/**
 * A stage by the splitting of Guermond and Salgado (2009): equations (22) to (25) of Axelsson and Neytcheva (2011).
 *
 * The state holds the increment phi / shift as a field. The integrator's offset then combines past increments as it
 * does past velocities: to phi_n for backward Euler, and to (4 phi_n - phi_(n-1)) / 3 for BDF2 at equal steps.
 */
export class Splitting {
  readonly momentum: MomentumStep;
  private readonly transport?: FieldStep;
  private readonly poisson: PressurePoisson;
  private readonly mass?: ViscousMass;
  private readonly energy: Functional;
  private readonly space: VectorSpace;
  private readonly defect: Float64Array;
  private readonly rate: Float64Array;

  constructor(
    private readonly system: FormSystem,
    private readonly equations: FlowEquations,
    private readonly level: PressureLevel,
    private readonly divergence: SparseOperator,
    { isWeighted, isRotational, momentum }: SplittingOptions,
  ) {
    const { forms } = system;
    const { velocity, density } = equations.names;
    this.momentum = momentum ?? new FieldStep(system, velocity, equations);
    this.transport = density === undefined ? undefined : new FieldStep(system, density, equations);
    this.poisson = new PressurePoisson(forms, equations, level, isWeighted);
    this.mass = isRotational ? new ViscousMass(forms, equations) : undefined;
    this.energy = new Functional(forms, [{ ...equations.term('rho*dot(u, u)'), quadrature: 1 }]);
    this.space = new VectorSpace(level.weights.length, forms.team);
    [this.defect, this.rate] = [this.space.create(), system.space.create()];
  }

  /**
   * Improves the extrapolated guess `x`. `before` is the pressure at the step's start, and `chi` the factor of the
   * increment. Gives the splitting error: the share of the velocity that is not free of divergence, or by which it
   * differs from the one that convected it, whichever is larger.
   */
  solve({ shift, offset }: Stage, x: Float64Array, before: Float64Array, chi: number): number {
    const { space, defect, rate, mass, system } = this;
    const { forms } = system;
    const { names } = this.equations;
    const [pressure, increment] = [forms.valuesOf(names.pressure, x), forms.valuesOf(names.increment, x)];
    forms.valuesOf(names.frozen).set(forms.valuesOf(names.velocity, x));
    space.combine(pressure, [1, before], [-1, forms.valuesOf(names.increment, offset)]);
    const take = (step: MomentumStep): number => {
      system.space.combine(rate, [shift, x], [1, offset]);
      return step.solve(x, rate, shift);
    };
    if (this.transport) take(this.transport);
    const lag = take(this.momentum);

    this.divergence.apply(defect, x);
    this.level.balance(defect);
    pressure.fill(0);
    if (mass) {
      mass.update(x);
      for (let i = 0; i < pressure.length; i++) pressure[i] = defect[i] / mass.diagonal[i];
      this.level.centre(pressure);
    }
    this.poisson.update(x);
    this.poisson.solve(increment, defect);
    space.combine(increment, [chi, increment]);
    space.combine(pressure, [1, pressure], [1, before], [shift, increment]);
    if (shift * space.norm(increment) <= ROUNDING * space.norm(pressure)) return 0;
    const divergence = Math.sqrt(Math.abs(space.dot(increment, defect)) / this.energy.value(x));
    return this.equations.convects ? Math.max(divergence, lag) : divergence;
  }
}
