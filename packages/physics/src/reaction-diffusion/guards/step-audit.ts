// Judges one step after it is taken, from the states at its two ends.
import type { SplitTransport } from '../discretization.ts';
import type { NodalSystem } from '../nodal-system.ts';

/** The splitting error dominates if it exceeds this share of the step's change ... */
const SHARE_OF_CHANGE = 0.3;
/** ... and if, over the steps that it lasts, it adds up to this share of the field's variation. */
const SHARE_OF_VARIATION = 0.05;
const LASTING_STEPS = 10;
/** A field that varies less than this share of its size counts as uniform. */
const UNIFORM = 1e-2;
const WEAK_FEEDBACK = 0.5;
const MOST_ITERATIONS = 300;

export interface Step {
  readonly t: number;
  readonly dt: number;
  readonly before: Float64Array;
  readonly after: Float64Array;
}

export interface Verdict {
  /** Whether the step is far from the one that the unsplit equation would have taken. */
  readonly splittingDominates: boolean;
  /** The step times the rate at which the reaction pulls the change back. An explicit scheme is unstable beyond 2. */
  readonly reactionStiffness: number;
  /** The same for the transport. Beyond 2, the change is a wiggle that diffusion would have wiped out. */
  readonly transportStiffness: number;
  /** What the remainder of a linearized transport adds in a step, relative to the change. */
  readonly remainderShare: number;
}

export class StepAudit {
  /** The inner product in which an error of length 1 is just too large. */
  private readonly fieldWeights: Float64Array;

  constructor(
    private readonly system: NodalSystem,
    private readonly transport: SplitTransport,
    private readonly explicitReaction: boolean,
  ) {
    this.fieldWeights = new Float64Array(system.equations.length);
  }

  judge({ t, dt, before, after }: Step): Verdict {
    const { space, reaction, passes } = this.system;
    const vectors = Array.from({ length: 6 }, () => space.create());
    const [change, early, late, defect, rate, predicted] = vectors;
    space.combine(change, [1, after], [-1, before]);
    space.fill(rate, 1);
    this.weigh(after, change, rate);
    space.fill(rate, 0);
    // A change shorter than 1 is too small to matter, whatever pulls at it.
    const size = Math.max(1, this.product(change, change));
    const stiffness = (from: Float64Array, to: Float64Array): number =>
      (dt * (this.product(from, change) - this.product(to, change))) / size;
    // Both at one time, so that a source which changes is not taken for a pull.
    reaction?.evaluateTrial(t + dt, before, early);
    reaction?.evaluate(t + dt, after, late);
    const pull = stiffness(early, late);
    // A field that starts from zero changes little against what another one feeds into it, but that is no feedback.
    const isOneWay = (u: Float64Array): boolean => dt * (reaction?.feedback(t + dt, u) ?? 0) < WEAK_FEEDBACK;
    const isChain = Math.abs(pull) > 1 && this.fieldWeights.length > 1 && isOneWay(before) && isOneWay(after);
    const reactionStiffness = isChain ? 0 : pull;
    const verdict = { splittingDominates: false, reactionStiffness, transportStiffness: 0, remainderShare: 0 };
    if (this.transport.isLinearized) {
      this.transport.addExplicit?.(t + dt, after, rate);
      verdict.remainderShare = dt * Math.sqrt(this.product(rate, rate) / size);
      space.fill(rate, 0);
    }
    const parts = this.transport.implicit.length;
    if (parts > 1) {
      reaction?.evaluate(t, before, early);
      this.addTransport(t, before, defect);
      this.addTransport(t + dt, after, rate);
      if (parts > 2) verdict.transportStiffness = stiffness(defect, rate);
      space.combine(predicted, [1, before], [dt, defect], [dt, early]);
      space.combine(defect, [-dt / 2, defect], [-dt / 2, rate], [1, change]);
      // That is the defect of the unsplit trapezoidal rule, but for the reaction. This may have acted at any rate between
      // its early and late ones, or have been taken at a forward Euler step; what that explains is no fault of the splitting.
      passes.shrink(defect, dt, early, late);
      if (reaction && this.explicitReaction) {
        reaction.evaluateTrial(t + dt, predicted, early);
        space.combine(early, [1, early], [-1, late]);
        space.fill(late, 0);
        passes.shrink(defect, dt / 2, early, late);
      }
      verdict.splittingDominates = this.causesLargeError(t + dt, dt / 2, after, rate, defect);
    }
    space.discard(...vectors);
    return verdict;
  }

  private addTransport(t: number, u: Float64Array, out: Float64Array): void {
    this.transport.addImplicit(t, u, out);
    this.transport.addExplicit?.(t, u, out);
  }

  private weigh(u: Float64Array, change: Float64Array, ones: Float64Array): void {
    const { passes } = this.system;
    const [squares, integrals, volumes] = [
      passes.products(u, u),
      passes.products(u, ones),
      passes.products(ones, ones),
    ];
    for (const [f, changed] of passes.products(change, change).entries()) {
      const variation = Math.max(squares[f] - integrals[f] ** 2 / volumes[f], UNIFORM ** 2 * squares[f]);
      const allowed = Math.max(SHARE_OF_CHANGE ** 2 * changed, (SHARE_OF_VARIATION / LASTING_STEPS) ** 2 * variation);
      this.fieldWeights[f] = allowed > 0 ? 1 / allowed : 0;
    }
  }

  private product(a: Float64Array, b: Float64Array): number {
    return this.system.passes.products(a, b).reduce((total, product, f) => total + this.fieldWeights[f] * product, 0);
  }

  /**
   * The error e that a defect causes solves (I - gamma A) e = defect, and is no longer than it. So an iterate is within its
   * residual of e, and conjugate residuals can stop as soon as they show on which side of 1 the length of e lies.
   */
  private causesLargeError(
    t: number,
    gamma: number,
    u: Float64Array,
    rate: Float64Array,
    residual: Float64Array,
  ): boolean {
    const length = (x: Float64Array): number => Math.sqrt(this.product(x, x));
    let left = length(residual);
    if (left < 1) return false;
    const { space } = this.system;
    const vectors = Array.from({ length: 5 }, () => space.create());
    const [error, direction, directionImage, image, moved] = vectors;
    let [energy, found] = [Number.POSITIVE_INFINITY, 0];
    for (let iteration = 0; iteration < MOST_ITERATIONS && found < 1 && found + left >= 1; iteration++) {
      // A short move keeps nonlinear transport close to its linearization.
      const move = 1e-3 / left;
      space.combine(moved, [1, u], [move, residual]);
      space.combine(image, [-1, rate]);
      this.addTransport(t, moved, image);
      space.combine(image, [-gamma / move, image], [1, residual]);
      const next = this.product(residual, image);
      space.combine(direction, [next / energy, direction], [1, residual]);
      space.combine(directionImage, [next / energy, directionImage], [1, image]);
      energy = next;
      const step = this.product(residual, directionImage) / this.product(directionImage, directionImage);
      space.combine(error, [1, error], [step, direction]);
      space.combine(residual, [1, residual], [-step, directionImage]);
      [found, left] = [length(error), length(residual)];
    }
    space.discard(...vectors);
    return found >= 1;
  }
}
