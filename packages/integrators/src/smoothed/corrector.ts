import type { Term } from '@partita/linalg';
import { fieldsOf, largestIn } from '../march/field-scales.ts';
import type { Resumable, Snapshot } from '../march/stepper.ts';
import { chooseEffort, type EffortRules } from './effort.ts';
import type { GridSystem } from './grid-system.ts';
import { Smoother } from './smoother.ts';
import { type Stiffness, StiffnessProbe } from './stiffness.ts';

/** The work of the smoothed steps so far. It leaves out the opening steps and the estimates of the spectral radius. */
export interface SmoothedWork {
  /** Evaluations of f in the iterations. */
  evaluations: number;
  /** The most iterations in one step. */
  iterations: number;
  /** The highest degree of smoothing. */
  smoothing: number;
  /** The steps in which a fixed number of iterations was too small to be stable, by the estimate. */
  unstableSteps: number;
}

/** How one corrector is to be solved. */
export interface Strategy extends EffortRules {
  /** The weight omega of a last Jacobi iteration. */
  readonly jacobi: number;
  /** Whether its work is counted. */
  readonly counts: boolean;
}

/** Iterates on the corrector y - weight f(t, y) = known: van der Houwen and Sommeijer 1988, equations 3, 9 and 29. */
export class Corrector implements Resumable {
  readonly work: SmoothedWork = { evaluations: 0, iterations: 0, smoothing: 0, unstableSteps: 0 };
  /** The right-hand side, which the caller sets. */
  readonly known: Float64Array;
  private readonly predictor: Float64Array;
  private readonly spare: Float64Array;
  private readonly residual: Float64Array;
  private readonly smoother: Smoother;
  private readonly probe: StiffnessProbe;
  private constantStiffness?: Stiffness;
  private latestSmoothing = 0;

  constructor(private readonly system: GridSystem) {
    const { space } = system;
    [this.known, this.predictor, this.spare, this.residual] = [
      space.create(),
      space.create(),
      space.create(),
      space.create(),
    ];
    this.smoother = new Smoother(system);
    this.probe = new StiffnessProbe(system);
  }

  /** Improves the predictor `y` in place. The effort is enough for the weight `demand`, if that is given. */
  solve(strategy: Strategy, t: number, weight: number, y: Float64Array, demand = weight): void {
    const { system, predictor, residual, work } = this;
    const { space } = system;
    system.evaluate(t, y, residual);
    const stiffness = this.constantStiffness ?? this.probe.measure(t, y, residual);
    if (system.hasConstantJacobian) this.constantStiffness = stiffness;
    const { smoothing, iterations, isStable } = chooseEffort(strategy, demand, stiffness);

    this.latestSmoothing = smoothing;
    space.copy(predictor, y);
    let [current, previous] = [y, this.spare];
    for (const [i, weights] of strategy.polynomials.recursion(iterations).entries()) {
      if (i > 0) system.evaluate(t, current, residual);
      this.turnRateIntoResidual(t, weight, current);
      this.smoother.apply(smoothing, residual);
      const terms: Term[] = [
        [weights.previous, previous],
        [weights.current, current],
        [weights.smoothedResidual, residual],
        [weights.predictor, predictor],
      ];
      space.combine(previous, ...terms.filter(([share]) => share !== 0));
      [current, previous] = [previous, current];
    }
    if (strategy.jacobi > 0) {
      system.evaluate(t, current, residual);
      this.turnRateIntoResidual(t, weight, current);
      const relaxation = strategy.jacobi / (1 + demand * (stiffness.spatial + stiffness.local));
      space.combine(y, [1, current], [-relaxation, residual]);
    } else if (current !== y) {
      space.copy(y, current);
    }
    system.constrain?.(t, y);

    if (!strategy.counts) return;
    work.evaluations += iterations + Math.sign(strategy.jacobi);
    work.iterations = Math.max(work.iterations, iterations);
    work.smoothing = Math.max(work.smoothing, smoothing);
    if (!isStable) work.unstableSteps++;
  }

  /** Adds to `error` the part of the latest correction, which led to `y`, that is too fine to pass the smoother. */
  addHiddenError(y: Float64Array, error: Float64Array): void {
    const { system, spare, predictor } = this;
    system.space.combine(spare, [1, y], [-1, predictor]);
    this.smoother.apply(this.latestSmoothing, spare);
    system.space.combine(error, [1, error], [1, y], [-1, predictor], [-1, spare]);
  }

  /** The largest share of a field's size that the most smoothing so far would take out of `u`. */
  unresolved(u: Float64Array): number {
    const { system, spare } = this;
    system.space.copy(spare, u);
    this.smoother.apply(this.work.smoothing, spare);
    system.space.combine(spare, [1, u], [-1, spare]);
    return Math.max(...fieldsOf(system).map((field) => largestIn(field, spare) / (largestIn(field, u) || 1)));
  }

  save({ numbers }: Snapshot): void {
    Object.assign(numbers, this.work, this.constantStiffness);
  }

  restore({ numbers }: Snapshot): void {
    const { evaluations, iterations, smoothing, unstableSteps, spatial, local } = numbers;
    Object.assign(this.work, { evaluations, iterations, smoothing, unstableSteps });
    this.constantStiffness = spatial === undefined ? undefined : { spatial, local };
  }

  /**
   * A prescribed entry has its distance from the prescribed value as its residual. Writing that value into the
   * predictor instead would leave a kink, whose large second difference the smoother would spread.
   */
  private turnRateIntoResidual(t: number, weight: number, y: Float64Array): void {
    const { system, residual } = this;
    system.space.combine(residual, [weight, residual], [1, this.known]);
    system.constrain?.(t, residual);
    system.space.combine(residual, [-1, residual], [1, y]);
  }
}
