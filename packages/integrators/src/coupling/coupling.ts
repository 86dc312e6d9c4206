import { InputError } from '@partita/diagnostics';
import { VectorSpace } from '@partita/linalg';
import type { Team } from '@partita/parallel';
import { bdfError } from '../march/history.ts';
import type { Resumable, Snapshot } from '../march/stepper.ts';
import { AS_THEY_ARE, Exchange, type Manner } from './exchange.ts';
import { constantSeats, followingSeats, groupsOf } from './groups.ts';
import { type CouplingOptions, checkCouplingOptions, SCHEME_ORDERS } from './options.ts';
import type { Input, Participant, SharedField, Turn } from './participant.ts';
import { nest, Seat, unnest } from './seat.ts';
import { SPLITTINGS } from './splittings.ts';
import { sweep } from './sweeps.ts';

/** A step that needs more sweeps than this is better off shorter. */
const MOST_SWEEPS = { steady: 100, inStep: 25 };

interface Setup extends CouplingOptions {
  /** What messages call it within another coupling. */
  name?: string;
  /** @internal */
  team?: Team;
  /** @internal Whether steady participants on which no step depends wait for `complete`. Not within another coupling. */
  isLazy?: boolean;
}

/** Participants that read each other's fields. It can itself take part in another coupling. */
export class Coupling implements Participant {
  readonly name: string;
  readonly space: VectorSpace;
  /** The participants' states, one after the other. */
  readonly state: Float64Array;
  readonly fields: readonly SharedField[];
  /** What the participants read and none of them has. */
  readonly inputs: readonly Input[];
  readonly kind: Participant['kind'];
  readonly order: number;
  /** @internal Whether any participants depend on each other. */
  readonly hasFeedback: boolean;
  /** The total number of sweeps. */
  sweeps = 0;
  readonly memory: Resumable = {
    save: (snapshot) => {
      snapshot.numbers.sweeps = this.sweeps;
      for (const [i, { participant }] of this.seats.entries()) {
        const own = { numbers: {}, vectors: {} };
        participant.memory?.save(own);
        nest(snapshot, `memory${i}.`, own);
      }
    },
    restore: (snapshot) => {
      this.sweeps = snapshot.numbers.sweeps;
      for (const [i, { participant }] of this.seats.entries())
        participant.memory?.restore(unnest(snapshot, `memory${i}.`));
    },
  };
  private readonly seats: Seat[];
  private readonly groups: Seat[][];
  private readonly exchange: Exchange;
  private readonly constants: ReadonlySet<Seat>;
  private readonly followers: ReadonlySet<Seat>;
  /** Whether a step was begun and not accepted. */
  private isOnTrial = false;
  private isComplete = false;

  /** An `InputError` about an option has its key as the path. */
  constructor(
    participants: readonly Participant[],
    private readonly options: Setup = {},
  ) {
    checkCouplingOptions(options);
    if (participants.length === 0) throw new InputError('a coupling needs at least one participant');
    const { name = 'the coupling', scheme = 'iterated', team, isLazy } = options;
    let size = 0;
    this.seats = participants.map((participant) => {
      size += participant.state.length;
      return new Seat(participant, size - participant.state.length);
    });
    const { seats } = this;
    this.name = name;
    this.space = new VectorSpace(size, team);
    this.state = this.space.create();
    this.exchange = new Exchange(seats, this.space);
    this.fields = seats.flatMap(({ participant, offset, isSteady }) =>
      participant.fields.map((field) => ({
        ...field,
        offset: offset + field.offset,
        algebraic: isSteady || field.algebraic,
      })),
    );
    const outsideOf = ({ participant }: Seat): Input[] =>
      participant.inputs.filter((input) => !this.exchange.owns(input));
    this.inputs = seats.flatMap(outsideOf);
    this.groups = groupsOf(seats);
    this.constants = constantSeats(this.groups, (seat) => outsideOf(seat).length > 0);
    this.followers = new Set(isLazy ? [...followingSeats(seats)].filter((seat) => !this.constants.has(seat)) : []);
    const isAutonomous = participants.every(({ kind }) => kind === 'autonomous');
    this.kind = isAutonomous ? 'autonomous' : seats.every(({ isSteady }) => isSteady) ? 'steady' : 'multistep';
    this.hasFeedback = this.groups.length < seats.length;
    this.order = Math.min(this.hasFeedback ? SCHEME_ORDERS[scheme] : 2, ...participants.map(({ order = 2 }) => order));
    for (const { participant, offset } of seats) this.state.set(participant.state, offset);
  }

  /** Solves the steady participants at time t, and finds the others' algebraic fields. `dt` is a typical step. */
  settle(t = 0, dt = 1, turn?: Turn): void {
    const { exchange } = this;
    exchange.history.clear();
    Object.assign(exchange, { t, dt, outer: turn });
    for (const group of this.groups) {
      if (this.followers.has(group[0])) continue;
      const steady = group.filter(({ isSteady }) => isSteady);
      const evolving = group.filter(({ isSteady }) => !isSteady);
      this.solveSteady(steady);
      for (const seat of evolving) exchange.settle(seat);
      const settled = evolving.flatMap(({ participant }) => participant.fields.filter(({ algebraic }) => algebraic));
      const read = steady.flatMap(({ participant }) => participant.inputs.map(({ field }) => field));
      if (settled.some(({ name }) => read.includes(name))) this.solveSteady(steady);
    }
    this.gather();
    this.accept(0);
  }

  /** @internal Tries a step from the last accepted state, and leaves the result in `state`. */
  step(t: number, dt: number, turn?: Turn): void {
    const { exchange, options } = this;
    const { scheme = 'iterated' } = options;
    if (this.isOnTrial) for (const seat of this.seats) seat.rollBack();
    this.isOnTrial = true;
    Object.assign(exchange, { t, dt, outer: turn });
    for (const group of this.groups) {
      if (this.constants.has(group[0]) || this.followers.has(group[0])) continue;
      if (scheme === 'iterated' || group.length === 1) {
        this.advanceTogether(group);
        continue;
      }
      SPLITTINGS[scheme](group, exchange, options);
      for (const steady of groupsOf(group.filter(({ isSteady }) => isSteady))) this.advanceTogether(steady);
    }
    this.gather();
  }

  /** @internal Sets `error` to that of the step just tried, as far as the course of the states shows it. */
  estimate(dt: number, error: Float64Array): void {
    this.space.combine(error, ...bdfError(this.exchange.history.before(dt, this.order + 1), dt, this.state));
  }

  /** @internal */
  accept(dt: number): void {
    this.exchange.history.push(dt, this.state);
    for (const seat of this.seats) {
      if (this.followers.has(seat) && dt > 0) continue;
      Object.assign(seat, { checkpoint: seat.save(), reached: 0 });
    }
    this.isOnTrial = this.isComplete = false;
  }

  advance(t: number, dt: number, turn?: Turn): void {
    this.step(t, dt, turn);
    this.accept(dt);
  }

  /**
   * Solves the participants that were left waiting, for the present time t. They start from their first guess, which
   * `state` keeps, so that a result does not depend on which earlier ones were asked for.
   * @internal
   */
  complete(t: number): void {
    if (this.isComplete) return;
    this.exchange.t = t;
    for (const seat of this.followers) seat.rollBack();
    this.solveSteady([...this.followers]);
    this.isComplete = true;
  }

  /** @internal Fills `input` with the present values, if its field is one of this coupling's. */
  show(input: Input): void {
    this.exchange.fill(input, 0, AS_THEY_ARE);
  }

  save(snapshot: Snapshot): void {
    snapshot.numbers.lastDt = this.exchange.dt;
    this.exchange.history.save(snapshot);
    for (const [i, { checkpoint }] of this.seats.entries()) nest(snapshot, `part${i}.`, checkpoint);
  }

  restore(snapshot: Snapshot): void {
    for (const [i, seat] of this.seats.entries()) {
      seat.checkpoint = unnest(snapshot, `part${i}.`);
      seat.rollBack();
      this.state.set(seat.participant.state, seat.offset);
    }
    this.exchange.dt = snapshot.numbers.lastDt;
    this.exchange.history.restore(snapshot);
    this.isOnTrial = this.isComplete = false;
  }

  private gather(): void {
    for (const seat of this.seats) if (!this.followers.has(seat)) this.state.set(seat.participant.state, seat.offset);
  }

  private solveSteady(seats: readonly Seat[]): void {
    for (const group of groupsOf(seats)) {
      this.converge(group, MOST_SWEEPS.steady, (seat, manner) => this.exchange.settle(seat, manner));
    }
  }

  private advanceTogether(group: readonly Seat[]): void {
    const { exchange } = this;
    if (group.length > 1) for (const seat of group) exchange.predict(seat);
    this.converge(group, MOST_SWEEPS.inStep, (seat, manner) => {
      if (group.length > 1) seat.rollBack();
      exchange.advance(seat, 1, manner);
    });
  }

  private converge(group: readonly Seat[], most: number, take: (seat: Seat, manner: Manner) => void): void {
    if (group.length === 1) take(group[0], {});
    else this.sweeps += sweep(group, take, { ...this.options, sweeps: this.options.sweeps ?? most });
  }
}
