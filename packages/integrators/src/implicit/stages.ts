import { NumericalError } from '@partita/diagnostics';
import type { Term, VectorSpace } from '@partita/linalg';
import type { ImplicitSystem } from './implicit-system.ts';

/** Solves the stages of a system, and holds the latest solution with its rate. */
export class Stages {
  readonly space: VectorSpace;
  readonly u: Float64Array;
  readonly rate: Float64Array;
  private readonly offset: Float64Array;

  constructor(
    readonly system: ImplicitSystem,
    readonly tolerance: number,
  ) {
    const { space } = system;
    this.space = space;
    [this.u, this.rate, this.offset] = [space.create(), space.create(), space.create()];
  }

  /**
   * Solves F(t, u, shift u + offset) = 0. An extrapolated `guess` may lie where F is not defined, so a solve that fails
   * is repeated from `safeGuess`. The terms may hold the latest solution only among their first three.
   */
  solve(t: number, shift: number, offset: readonly Term[], guess: readonly Term[], safeGuess?: Float64Array): void {
    const { space, system, u, tolerance } = this;
    const stage = { t, shift, offset: this.offset, tolerance };
    space.combine(stage.offset, ...offset);
    space.combine(u, ...guess);
    try {
      system.solveStage(stage, u);
    } catch (failure) {
      if (!(failure instanceof NumericalError) || !safeGuess) throw failure;
      space.copy(u, safeGuess);
      system.solveStage(stage, u);
    }
    if (!Number.isFinite(space.dot(u, u))) throw new NumericalError('the values are not finite');
    space.combine(this.rate, [shift, u], [1, stage.offset]);
  }

  /** A backward Euler step of size dt that ends at time t and starts from `from`. */
  euler(t: number, dt: number, from: Float64Array): void {
    this.solve(t, 1 / dt, [[-1 / dt, from]], [[1, from]]);
  }

  /**
   * Finds the state at time t that meets the constraints, and its rate, from `initial`, which may not. `instant` is a
   * time that is very short beside a step; the state is right to second order in it, and the rate to first order.
   */
  makeConsistent(t: number, instant: number, initial: Float64Array): void {
    const { space, u } = this;
    this.system.beginStep?.(t, instant, initial);
    // The first step jumps onto the constraints, so only the second has a meaningful rate.
    this.euler(t, instant, initial);
    this.euler(t + instant, instant, u);
    // Steps that start an instant early, by that rate, end at t itself. Again the first one may jump.
    const rate = space.create(this.rate);
    for (const from of [initial, u]) {
      const offset: Term[] = [
        [-1 / instant, from],
        [1, rate],
      ];
      this.solve(t, 1 / instant, offset, [[1, u]]);
    }
    space.discard(rate);
  }
}
