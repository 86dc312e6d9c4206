import { formatNumber, NumericalError } from '@partita/diagnostics';
import { largestSize } from '@partita/linalg';

export interface NewtonOptions {
  /** The residual of a stage, relative to the largest value on its line or subdomain, at which to stop. */
  readonly tolerance: number;
  /** Takes exactly this many iterations, whatever the residual. */
  readonly iterations?: number;
}

/** The equations v - gamma F_j(t, v) = rhs on one line or subdomain. */
export interface StageEquations {
  readonly t: number;
  /** The first guess of v, and then the solution. */
  readonly values: Float64Array;
  readonly residual: Float64Array;
  readonly update: Float64Array;
  /** Sets `residual` to rhs + gamma F_j(t, v) - v. */
  evaluate(): void;
  /** Sets `update` to Newton's step. An earlier Jacobian may serve unless `isStale`. */
  solve(isStale: boolean): void;
  /** The size that the residual is compared with. */
  scale(): number;
  /** The field and the point of an entry. */
  describe(entry: number): string;
}

const MOST_ITERATIONS = 40;
/** A Jacobian is good while each iteration shrinks the residual at least this much. */
const FAST_CONTRACTION = 0.05;
const SHORTEST_STEP = 1 / 64;

function move({ values, update }: StageEquations, length: number): void {
  for (let i = 0; i < values.length; i++) values[i] += length * update[i];
}

function residualSize(stage: StageEquations): number {
  stage.evaluate();
  return largestSize(stage.residual);
}

function failure(stage: StageEquations, size: number): NumericalError {
  const isNumber = Number.isFinite(size);
  const worst = stage.residual.findIndex((value) => (isNumber ? Math.abs(value) === size : !Number.isFinite(value)));
  const place = `${stage.describe(worst)}, t = ${formatNumber(stage.t)}`;
  return new NumericalError(
    isNumber
      ? `Newton's method did not converge for ${place} (residual ${formatNumber(size)}); take a smaller time.step, or leave it out`
      : `the transport terms are not finite for ${place}; take a smaller time.step, and check the formulas at these values`,
  );
}

/** Newton's method with backtracking, for a stage that is small enough for one thread. */
export function solveByNewton(stage: StageEquations, tolerance: number, iterations?: number): void {
  let size = residualSize(stage);
  let isStale = true;
  for (let iteration = 1; Number.isFinite(size) && iteration <= (iterations ?? MOST_ITERATIONS); iteration++) {
    stage.solve(isStale);
    move(stage, 1);
    if (iteration === iterations) return;
    const before = size;
    size = residualSize(stage);
    if (iterations !== undefined) continue;
    const scale = stage.scale();
    // The second test ends a very stiff stage, whose residual rounding keeps above the tolerance.
    if (Number.isFinite(size) && (size <= tolerance * scale || largestSize(stage.update) <= 1e-14 * scale)) return;
    for (let length = 1 / 2; !(size < before) && length >= SHORTEST_STEP; length /= 2) {
      move(stage, -length);
      size = residualSize(stage);
    }
    isStale = size > FAST_CONTRACTION * before;
  }
  throw failure(stage, size);
}
