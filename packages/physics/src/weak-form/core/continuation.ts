// Finds a steady solution from a guess that may be far from it.
import type { BoundaryValues, Field } from '@partita/assembly';
import { NumericalError } from '@partita/diagnostics';
import type { NewtonOptions, VectorSpace } from '@partita/linalg';

/** The steady equations R(x) = 0. */
export interface SteadyEquations {
  readonly space: VectorSpace;
  readonly boundaryValues: BoundaryValues;
  readonly scalarFields: readonly Field[];
  residual(out: Float64Array, x: Float64Array): void;
  /** Solves the system with the Jacobian at `x`. */
  solveLinearized(out: Float64Array, x: Float64Array, b: Float64Array): void;
  /** Solves R(x) = `relief`, or 0, from the guess `x`, whose prescribed entries stay. */
  solve(x: Float64Array, relief?: Float64Array, options?: NewtonOptions): void;
}

const FIRST_STEP = 1 / 8;
const SHORTEST_STEP = 1 / 1024;
const MOST_ATTEMPTS = 60;
/** Points on the way only serve as guesses. */
const ON_THE_WAY = { tolerance: 1e-4, iterations: 10, stopAfter: undefined };
/** The step of a directional difference. */
const NUDGE = 1e-7;
const RIPPLE = 1e-2;

function failureOf(action: () => void): NumericalError | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof NumericalError) return error;
    throw error;
  }
}

/**
 * Sets `lift` to the change that takes `guess` to the prescribed values, carried inwards by the linearized equations.
 * Changing the boundary alone would leave a layer of huge gradients, or of cells turned over.
 */
function findLift(lift: Float64Array, guess: Float64Array, imbalance: Float64Array, equations: SteadyEquations): void {
  const { space, boundaryValues } = equations;
  space.copy(lift, guess);
  boundaryValues.impose(lift);
  space.combine(lift, [1, lift], [-1, guess]);
  if (space.norm(lift) === 0) return;
  const [inner, pull] = [space.create(), space.create()];
  space.combine(inner, [1, guess], [NUDGE, lift]);
  equations.residual(pull, inner);
  space.combine(pull, [1 / NUDGE, pull], [-1 / NUDGE, imbalance]);
  if (!failureOf(() => equations.solveLinearized(inner, guess, pull))) space.combine(lift, [1, lift], [-1, inner]);
  space.discard(inner, pull);
}

/**
 * Improves the guess `x` by Newton's method. If that fails, it raises the loads and the prescribed values in steps: it
 * follows R(x) = (1 - s) R(guess) from s = 0, where the guess solves it, to s = 1. On failure it tells how far s came.
 */
function follow(x: Float64Array, equations: SteadyEquations): { failure: NumericalError; reached: number } | undefined {
  const { space, boundaryValues } = equations;
  const vectors = [space.create(x), space.create(), space.create(), space.create()];
  const [last, slope, imbalance, relief] = vectors;
  equations.residual(imbalance, x);
  findLift(slope, x, imbalance, equations);
  let reached = 0;
  const attempt = (step: number): NumericalError | undefined => {
    space.combine(x, [1, last], [step, slope]);
    space.combine(relief, [1 - reached - step, imbalance]);
    if (reached + step < 1) return failureOf(() => equations.solve(x, relief, ON_THE_WAY));
    boundaryValues.impose(x);
    return failureOf(() => equations.solve(x));
  };

  const failure = attempt(1);
  for (let i = 0, step = FIRST_STEP; failure && reached < 1 && i < MOST_ATTEMPTS && step >= SHORTEST_STEP; i++) {
    step = Math.min(step, 1 - reached);
    if (attempt(step)) {
      step /= 4;
      continue;
    }
    space.combine(slope, [1 / step, x], [-1 / step, last]);
    space.copy(last, x);
    reached += step;
    step *= 2;
  }
  space.discard(...vectors);
  return failure && reached < 1 ? { failure, reached } : undefined;
}

/** Sets each scalar field to the mean of its prescribed values, or to 1, with a ripple so that its gradient is not zero. */
function guessAwayFromZero(x: Float64Array, { space, boundaryValues, scalarFields }: SteadyEquations): void {
  space.fill(x, 0);
  boundaryValues.impose(x);
  for (const { offset, size } of scalarFields) {
    const fixed = boundaryValues.entries.filter((entry) => entry >= offset && entry < offset + size);
    const sums = Float64Array.of(
      fixed.reduce((sum, entry) => sum + x[entry], 0),
      fixed.length,
    );
    space.distribution?.ranks.sumEach(sums);
    const level = sums[0] / sums[1] || 1;
    for (let i = 0; i < size; i++) x[offset + i] = level * (1 + RIPPLE * Math.sin(i * i));
  }
  space.distribution?.halo.refresh(x);
}

/** Improves the guess `x`. Zero, the default, is where coefficients such as u or |grad u| degenerate, so it gets a second. */
export function solveWithContinuation(x: Float64Array, equations: SteadyEquations): void {
  const isZero = equations.space.norm(x) === 0;
  const outcome = follow(x, equations);
  if (!outcome) return;
  const { failure, reached } = outcome;
  if (reached === 0 && isZero && equations.scalarFields.length > 0) {
    guessAwayFromZero(x, equations);
    if (!follow(x, equations)) return;
  }
  const advice =
    reached > 0
      ? `Raising the loads in steps found solutions up to ${Math.floor(100 * reached)}% of them`
      : "A better first guess under 'initial' may help";
  throw new NumericalError(`${failure.message}. ${advice}`);
}
