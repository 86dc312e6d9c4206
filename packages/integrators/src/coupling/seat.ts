import { InputError, NumericalError } from '@partita/diagnostics';
import type { Snapshot } from '../march/stepper.ts';
import { isSteady, type Participant } from './participant.ts';

/** Adds the entries of `part` to `whole`, under a prefix. */
export function nest(whole: Snapshot, prefix: string, { numbers, vectors }: Snapshot): void {
  for (const [key, value] of Object.entries(numbers)) whole.numbers[prefix + key] = value;
  for (const [key, vector] of Object.entries(vectors)) whole.vectors[prefix + key] = vector.slice();
}

export function unnest({ numbers, vectors }: Snapshot, prefix: string): Snapshot {
  const pick = <Value>(entries: Record<string, Value>): Record<string, Value> =>
    Object.fromEntries(
      Object.entries(entries).flatMap(([key, value]) =>
        key.startsWith(prefix) ? [[key.slice(prefix.length), value]] : [],
      ),
    );
  return { numbers: pick(numbers), vectors: pick(vectors) };
}

/** A participant with its place in a coupling. */
export class Seat {
  readonly isSteady: boolean;
  /** Those whose fields it reads. */
  readonly sources = new Set<Seat>();
  /** How far into the present step its state is. */
  reached = 0;
  /** Where the present step began. */
  checkpoint: Snapshot = { numbers: {}, vectors: {} };

  /** Its state starts at `offset` in the coupling's. */
  constructor(
    readonly participant: Participant,
    readonly offset: number,
  ) {
    this.isSteady = isSteady(participant);
  }

  /** Runs `action`, and names the participant if that fails. */
  attempt(action: () => void): void {
    try {
      action();
      if (!this.participant.state.every(Number.isFinite)) throw new NumericalError('the values are not finite');
    } catch (error) {
      throw error instanceof NumericalError
        ? new NumericalError(`in ${this.participant.name}, ${error.message}`)
        : error;
    }
  }

  save(): Snapshot {
    const snapshot = { numbers: {}, vectors: { state: this.participant.state.slice() } };
    this.participant.save?.(snapshot);
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    const { participant } = this;
    if (snapshot.vectors.state?.length !== participant.state.length) {
      throw new InputError(`the saved state does not fit ${participant.name}`);
    }
    participant.state.set(snapshot.vectors.state);
    participant.restore?.(snapshot);
  }

  rollBack(): void {
    this.restore(this.checkpoint);
    this.reached = 0;
  }
}
