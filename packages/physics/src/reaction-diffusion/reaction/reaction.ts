import type { NewtonOptions } from '@partita/assembly';
import { NumericalError } from '@partita/diagnostics';
import { isZero } from '@partita/formula';
import type { ExplicitPart, ImplicitPart } from '@partita/integrators';
import { attempt, type Ranks, type Team } from '@partita/parallel';
import { reactionJob } from './job.ts';
import { jacobianKernel } from './kernels.ts';
import type { ReactionProblem } from './problem.ts';

const MOST_ITERATIONS = 30;

type Constrain = (t: number, u: Float64Array) => void;

/** The reactions as one part of a split system, which can be explicit or implicit. */
export class Reaction implements ExplicitPart, ImplicitPart {
  readonly trapezoid?: ExplicitPart['trapezoid'];
  private readonly crew: ReturnType<typeof reactionJob.create>;
  private slopes?: ReturnType<typeof jacobianKernel>;

  /**
   * A reaction may read a field whose value is prescribed at the node. Those entries are no part of the state, so
   * `constrain` may write the values at the right time into any vector. It is absent if nothing is prescribed.
   */
  private constructor(
    private readonly problem: ReactionProblem,
    team: Team,
    private readonly constrain: Constrain | undefined,
    private readonly newton: NewtonOptions,
    private readonly ranks?: Ranks,
  ) {
    this.crew = team.hire(reactionJob, problem);
    // One pass keeps no state between its stages that could take the prescribed values.
    if (!constrain) this.trapezoid = (...step) => attempt(ranks, () => this.bothStages(...step));
  }

  /** Absent if nothing reacts. */
  static of(
    problem: ReactionProblem,
    team: Team,
    constrain: Constrain | undefined,
    newton: NewtonOptions,
    ranks?: Ranks,
  ): Reaction | undefined {
    if (problem.rates.every(isZero)) return undefined;
    return new Reaction(problem, team, problem.rates.length > 1 ? constrain : undefined, newton, ranks);
  }

  evaluate(t: number, u: Float64Array, out: Float64Array): void {
    this.constrain?.(t, u);
    attempt(this.ranks, () => this.crew.evaluate(t, u, out));
  }

  /** For a trial state of Newton's method, which shortens its step if a rate is not finite. */
  evaluateTrial(t: number, u: Float64Array, out: Float64Array): void {
    try {
      this.constrain?.(t, u);
      this.crew.evaluate(t, u, out);
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
      out.fill(Number.NaN);
    }
  }

  solve(t: number, gamma: number, rhs: Float64Array, v: Float64Array): void {
    const { tolerance, iterations } = this.newton;
    this.constrain?.(t, v);
    attempt(this.ranks, () =>
      this.crew.solve(t, gamma, rhs, v, iterations ? -1 : tolerance, iterations ?? MOST_ITERATIONS),
    );
  }

  /** The Jacobian at each node, by rows. */
  jacobians(t: number, u: Float64Array): Float64Array {
    const { nodes, names } = this.problem;
    const out = new Float64Array(u.length * names.length);
    this.slopes ??= jacobianKernel(this.problem);
    this.constrain?.(t, u);
    this.slopes(0, nodes.count, t, u, out);
    return out;
  }

  /** The fastest rate at which any field relaxes by its own reaction. Unlike a norm, it does not depend on units. */
  stiffness(t: number, u: Float64Array): number {
    const count = this.problem.names.length;
    const jacobians = this.jacobians(t, u);
    let fastest = 0;
    for (let entry = 0; entry < u.length; entry++) {
      const decay = -jacobians[entry * count + (entry % count)];
      if (decay > fastest) fastest = decay;
    }
    return this.ranks?.max(fastest) ?? fastest;
  }

  /** About the largest eigenvalue of any node's Jacobian J, from the traces of its powers, which no units change. */
  feedback(t: number, u: Float64Array): number {
    const count = this.problem.names.length;
    const jacobians = this.jacobians(t, u);
    let [power, next] = [new Float64Array(count * count), new Float64Array(count * count)];
    let fastest = 0;
    for (let first = 0; first < jacobians.length; first += count * count) {
      power.set(jacobians.subarray(first, first + count * count));
      for (let exponent = 1; exponent <= count; exponent++, [power, next] = [next, power]) {
        let trace = 0;
        for (let i = 0; i < count; i++) trace += power[i * (count + 1)];
        fastest = Math.max(fastest, Math.abs(trace) ** (1 / exponent));
        next.fill(0);
        for (let at = 0; at < next.length; at++) {
          const column = at % count;
          for (let k = 0; k < count; k++) next[at] += power[at - column + k] * jacobians[first + k * count + column];
        }
      }
    }
    return this.ranks?.max(fastest) ?? fastest;
  }

  private bothStages(t: number, dt: number, u: Float64Array, increment: Float64Array): void {
    try {
      this.crew.trapezoid(t, dt, u, increment);
    } catch (error) {
      // If the first stage fails anywhere, that is the cause to name.
      this.crew.evaluate(t, u, increment);
      throw error;
    }
  }
}
