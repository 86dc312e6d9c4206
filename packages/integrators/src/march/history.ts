import type { Term, VectorSpace } from '@partita/linalg';
import type { Resumable, Snapshot } from './stepper.ts';

/** A state, and how long before the latest one it was reached. */
export interface PastState {
  readonly age: number;
  readonly u: Float64Array;
}

/** States closer than this share of the next step would amplify each other's errors when extrapolated. */
const LEAST_SPACING = 1 / 5;

/** The latest accepted states of a run, newest first. */
export class History implements Resumable {
  private readonly states: Float64Array[];
  private ages: number[] = [];

  constructor(
    private readonly space: VectorSpace,
    depth: number,
  ) {
    this.states = Array.from({ length: depth }, () => space.create());
  }

  /** Adds the state `u`, which follows the latest one after dt. */
  push(dt: number, u: Float64Array): void {
    const { states } = this;
    states.unshift(...states.splice(-1));
    this.space.copy(states[0], u);
    this.ages = [0, ...this.ages.map((age) => age + dt)].slice(0, states.length);
  }

  clear(): void {
    this.ages = [];
  }

  /**
   * Up to `count` states, from the `latest` ones, to base a step of size dt on. Slivers, such as an output time may cut
   * off, are passed over.
   */
  before(dt: number, count: number, latest = this.ages.length): PastState[] {
    const chosen: PastState[] = [];
    for (const [i, age] of this.ages.slice(0, latest).entries()) {
      if (i === 0 || age - chosen[chosen.length - 1].age >= LEAST_SPACING * dt) chosen.push({ age, u: this.states[i] });
    }
    return chosen.slice(0, count);
  }

  save({ numbers, vectors }: Snapshot): void {
    numbers.pastStates = this.ages.length;
    for (const [i, age] of this.ages.entries()) {
      numbers[`pastAge${i}`] = age;
      vectors[`pastState${i}`] = this.states[i].slice();
    }
  }

  restore({ numbers, vectors }: Snapshot): void {
    this.ages = Array.from({ length: numbers.pastStates }, (_, i) => numbers[`pastAge${i}`]);
    for (const i of this.ages.keys()) this.states[i].set(vectors[`pastState${i}`]);
  }
}

/** The terms of the polynomial through `past`, at dt after the latest state. */
export function extrapolation(past: readonly PastState[], dt: number): Term[] {
  return past.map(({ age, u }) => [
    past.reduce((weight, other) => (other.u === u ? weight : (weight * (dt + other.age)) / (other.age - age)), 1),
    u,
  ]);
}

/** The slopes at x of the Lagrange polynomials on `points`. */
export function slopes(points: readonly number[], x: number): number[] {
  return points.map((own) => {
    const others = points.filter((point) => point !== own);
    const product = (skipped: number): number =>
      others.reduce((value, point) => (value * (point === skipped ? 1 : x - point)) / (own - point), 1);
    return others.reduce((sum, skipped) => sum + product(skipped), 0);
  });
}

/** The backward differentiation formula: the rate at dt after the latest of `past` is shift u + the sum of `terms`. */
export function backwardDifference(past: readonly PastState[], dt: number): { shift: number; terms: Term[] } {
  return {
    shift: past.reduce((sum, { age }) => sum + 1 / (dt + age), 0),
    terms: extrapolation(past, dt).map(([weight, u], i) => [-weight / (dt + past[i].age), u]),
  };
}

/**
 * The terms of `share` dt^k u^(k) / k!, by a divided difference of the k states in `past` and `u`, which follows them
 * after dt. An error estimate that is short of states is thus of lower order, and errs on the safe side.
 */
export function taylorTerm(past: readonly PastState[], dt: number, u: Float64Array, share: number): Term[] {
  const scale = past.reduce((product, { age }) => (product * dt) / (dt + age), share);
  return [[scale, u], ...extrapolation(past, dt).map(([weight, state]): Term => [-scale * weight, state])];
}

/** The terms of the error of the backward differentiation formula, of order 1 or 2, that has one state less than `past`. */
export function bdfError(past: readonly PastState[], dt: number, u: Float64Array): Term[] {
  // The error constants are 1/2 and 1/3 at equal steps, and grow with the span of the formula.
  return taylorTerm(past, dt, u, past.length > 2 ? 1 + past[1].age / dt : 1);
}
