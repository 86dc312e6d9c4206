import type { Resumable } from '../march/stepper.ts';

/** The `count` entries of a participant's state, from `offset` on, that others know by `name`. */
export interface SharedField {
  readonly name: string;
  readonly offset: number;
  readonly count: number;
  /** Whether the field has no time derivative, like a pressure. */
  readonly algebraic?: boolean;
}

/** Where a participant wants another's field. The coupling writes there. */
export interface Input {
  readonly field: string;
  readonly values: Float64Array;
  /** For the field's time derivative, if that is needed. */
  readonly rates?: Float64Array;
}

/** What a participant is told when it is to solve. */
export interface Turn {
  /** Sets the inputs for the time t. A step begins with those for its end, so only inner stages need this. */
  see(t: number): void;
  /** If the step is taken again with better inputs: its last result, as a first guess. */
  readonly guess?: Float64Array;
  /** If given, the solve for the end of the step may stop after this many Newton steps. */
  readonly newtonSteps?: number;
}

/**
 * One set of equations in a coupling, with its own way of solving them. To take a step back, the coupling overwrites
 * `state` and calls `restore`, so `save` must cover all else that a step depends on.
 */
export interface Participant extends Partial<Resumable> {
  readonly name: string;
  readonly state: Float64Array;
  readonly fields: readonly SharedField[];
  readonly inputs: readonly Input[];
  /**
   * A `one-step` method depends on the state alone, and a `multistep` method on earlier states or rates too. `steady`
   * equations have no time derivative; they are `autonomous` if time enters only through their inputs.
   */
  readonly kind: 'one-step' | 'multistep' | 'steady' | 'autonomous';
  /** The order of its steps; 2 by default. */
  readonly order?: number;
  /** A longer turn is divided into equal steps. */
  readonly longestStep?: number;
  /** What a resumed run needs, but a step that is taken back leaves as it is: preconditioners and counts. */
  readonly memory?: Resumable;
  /** Finds the initial values of fields without a time derivative. `dt` is a typical step. */
  settle?(t: number, dt: number, turn: Turn): void;
  /** Advances `state` from t to t + dt, or throws a `NumericalError`. Steady equations are solved at t + dt. */
  advance(t: number, dt: number, turn: Turn): void;
}

export function isSteady({ kind }: Participant): boolean {
  return kind === 'steady' || kind === 'autonomous';
}
