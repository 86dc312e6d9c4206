import type { VectorSpace } from '@partita/linalg';
import type { FieldEntries } from '../march/field-scales.ts';
import type { Resumable } from '../march/stepper.ts';

/** The equation F(t, u, shift u + offset) = 0, to which every implicit method reduces its steps. */
export interface Stage {
  readonly t: number;
  /** Positive and of size 1 / dt. The Jacobian of the stage is dF/du + shift dF/du'. */
  readonly shift: number;
  readonly offset: Float64Array;
  /** An error in u, relative to its size, that is too small to matter to the method. */
  readonly tolerance: number;
  /** If given, the solve may stop after this many Newton steps, because a coupling sweeps over the stage again. */
  readonly newtonSteps?: number;
}

/**
 * The system F(t, u, u') = 0, known only by its solver for stages. The term with u' may depend on u, and equations may
 * lack it: constraints up to index 2, prescribed values among them, hold at the end of every step.
 */
export interface ImplicitSystem extends Partial<Resumable> {
  /** Where all vectors come from. */
  readonly space: VectorSpace;
  /** Where each field lies in a vector. A field like a pressure must be marked as algebraic for automatic steps. */
  readonly fields?: readonly FieldEntries[];
  /**
   * Whether the multistep methods extrapolate their guess from as many states as improve it. That pays if the work of a
   * solve falls with the error of its guess.
   */
  readonly wantsCloseGuess?: boolean;
  /** Improves the guess `u` to the stage's solution, or throws a `NumericalError`, which makes the step shorter. */
  solveStage(stage: Stage, u: Float64Array): void;
  /**
   * Announces a step from `u`, whose stages all have the same shift. Half steps and retries are announced too. A
   * resumed run repeats its bits only if the solves depend on nothing older than this call but what `save` keeps.
   */
  beginStep?(t: number, dt: number, u: Float64Array): void;
}
