import { InputError } from '@partita/diagnostics';
import type { Term, VectorSpace } from '@partita/linalg';
import { extrapolation, History, type PastState, slopes } from '../march/history.ts';
import { slack } from '../march/step-control.ts';
import type { Input, SharedField, Turn } from './participant.ts';
import type { Seat } from './seat.ts';

/** Three states for an error estimate of order 2, and one to spare for a sliver. */
const HISTORY_DEPTH = 4;

/** How a participant takes a turn. */
export interface Manner extends Omit<Turn, 'see'> {
  /** The state at which a source is held during the turn. Without one, the source is followed in time. */
  frozen?(source: Seat): Float64Array | undefined;
}

/** Every source as it is now. */
export const AS_THEY_ARE: Manner = { frozen: ({ participant }) => participant.state };

function combine(out: Float64Array, terms: readonly Term[]): void {
  out.fill(0);
  for (const [weight, vector] of terms) {
    if (weight !== 0) for (let i = 0; i < out.length; i++) out[i] += weight * vector[i];
  }
}

/** Lets participants take turns within a step, and shows each the others' fields at the times that it asks for. */
export class Exchange {
  /** The accepted states of all participants, one after the other. */
  readonly history: History;
  /** The present step. */
  t = 0;
  dt = 0;
  /** The turn of the whole coupling, if it takes part in another. */
  outer?: Turn;
  private readonly owners = new Map<string, { seat: Seat; field: SharedField }>();

  constructor(seats: readonly Seat[], space: VectorSpace) {
    this.history = new History(space, HISTORY_DEPTH);
    for (const seat of seats) {
      for (const field of seat.participant.fields) {
        if (this.owners.has(field.name)) throw new InputError(`two participants have a field '${field.name}'`);
        this.owners.set(field.name, { seat, field });
      }
    }
    for (const { participant, sources } of seats) {
      for (const { field, values } of participant.inputs) {
        const owner = this.owners.get(field);
        if (owner && owner.field.count !== values.length) {
          throw new InputError(
            `'${field}' has ${owner.field.count} values, but ${participant.name} wants ${values.length}`,
          );
        }
        if (owner) sources.add(owner.seat);
      }
    }
  }

  owns({ field }: Input): boolean {
    return this.owners.has(field);
  }

  /** Fills an input for the time `elapsed` into the step, if its field is one of this coupling's. */
  fill(input: Input, elapsed: number, { frozen }: Manner): void {
    const owner = this.owners.get(input.field);
    if (!owner) return;
    const { seat, field } = owner;
    const known = this.course(seat, field.offset, field.count);
    const held = frozen?.(seat) ?? (known.length === 0 ? seat.participant.state : undefined);
    if (held) input.values.set(held.subarray(field.offset, field.offset + field.count));
    else combine(input.values, extrapolation(known.slice(0, 2), elapsed));
    if (!input.rates) return;
    // At the end of a step, the slope of the parabola is the rate of BDF2.
    const weights = slopes(
      known.map(({ age }) => -age),
      elapsed,
    );
    combine(
      input.rates,
      known.map(({ u }, i) => [weights[i], u]),
    );
  }

  /** Sets a seat's state to its linear extrapolation to the end of the step. */
  predict(seat: Seat): void {
    const { state } = seat.participant;
    combine(state, extrapolation(this.course(seat, 0, state.length).slice(0, 2), this.dt));
    seat.reached = this.dt;
  }

  settle(seat: Seat, manner: Manner = {}): void {
    const turn = this.turn(seat, { ...manner, ...AS_THEY_ARE });
    turn.see(this.t);
    seat.attempt(() => seat.participant.settle?.(this.t, this.dt, turn));
  }

  /** Advances a seat until it has done `share` of the step. */
  advance(seat: Seat, share: number, manner: Manner = {}): void {
    const { participant, reached } = seat;
    const length = share * this.dt - reached;
    const count = Math.max(1, Math.ceil(length / (participant.longestStep ?? length) - 1e-9));
    for (let i = 0; i < count; i++) {
      const [t, dt] = [this.t + reached + (i * length) / count, length / count];
      const turn = this.turn(seat, i === count - 1 ? manner : { frozen: manner.frozen });
      turn.see(t + dt);
      seat.attempt(() => participant.advance(t, dt, turn));
    }
    seat.reached = share * this.dt;
  }

  private turn({ participant }: Seat, manner: Manner): Turn {
    let shown = Number.NaN;
    const see = (t: number): void => {
      if (t === shown) return;
      shown = t;
      this.outer?.see(t);
      const isAtEnd = Math.abs(t - this.t - this.dt) <= slack(t, this.dt);
      for (const input of participant.inputs) this.fill(input, isAtEnd ? this.dt : t - this.t, manner);
    };
    return { see, guess: manner.guess, newtonSteps: manner.newtonSteps };
  }

  /** The three newest values of some entries of a seat's state. Their ages count from the start of the step. */
  private course(seat: Seat, first: number, count: number): PastState[] {
    const entries = (u: Float64Array, offset: number): Float64Array => u.subarray(offset, offset + count);
    const past = this.history.before(this.dt, 3).map(({ age, u }) => ({ age, u: entries(u, seat.offset + first) }));
    if (seat.reached === 0) return past;
    return [{ age: -seat.reached, u: entries(seat.participant.state, first) }, ...past.slice(0, 2)];
  }
}
