import { implicitParticipant, type Participant } from '@partita/integrators';
import type { Seating } from '../coupling/form-role.ts';
import type { Disk } from '../frame.ts';
import { withinTime } from '../time.ts';
import type { FormSystem } from '../weak-form/core/index.ts';
import { type Bodies, MODES } from './bodies.ts';
import { type Ingredients, Suspension } from './suspension.ts';

const OF_EACH = ['x', 'y', 'angle', 'vx', 'vy', 'spin'];

export function quantityNames(count: number): string[] {
  const numbers = Array.from({ length: count }, (_, body) => body + 1);
  return ['maxSpeed', 'minGap', ...numbers.flatMap((number) => OF_EACH.map((name) => name + number))];
}

/** A suspension on its way through time, with what it reports. */
export class ParticleRun {
  readonly participant: Participant & { readonly rate: Float64Array };
  private readonly suspension: Suspension;
  private readonly parts: ReturnType<Suspension['partsOf']>;
  /** Over all steps so far. */
  private readonly records = { maxSpeed: 0, minGap: Number.POSITIVE_INFINITY };

  /** The `seating` has the initial state of the flow alone. */
  constructor(
    flow: FormSystem,
    private readonly seating: Seating,
    private readonly ingredients: Ingredients,
    { motions, poses }: Bodies,
  ) {
    const suspension = new Suspension(flow, ingredients);
    const state = suspension.space.create();
    state.set(seating.state);
    state.set([...motions, ...poses], seating.state.length);
    suspension.prepare(state);
    this.suspension = suspension;
    this.parts = suspension.partsOf(state);
    this.record();
    const stepping = withinTime(() => implicitParticipant(suspension, { ...seating, state }, flow.solving.time));
    this.participant = {
      ...stepping,
      rate: suspension.partsOf(stepping.rate).x,
      settle: (t, dt) => suspension.findPressure(t, dt, state),
      // A step that is taken again ignores its last result, so that it depends on the inputs alone.
      advance: (t, dt, { see }) => {
        stepping.advance(t, dt, { see });
        this.record();
      },
      save: (snapshot) => {
        stepping.save?.(snapshot);
        suspension.save(snapshot);
        Object.assign(snapshot.numbers, this.records);
      },
      restore: (snapshot) => {
        stepping.restore?.(snapshot);
        suspension.restore(snapshot);
        const { maxSpeed, minGap } = snapshot.numbers;
        Object.assign(this.records, { maxSpeed, minGap });
      },
      memory: {
        save(snapshot) {
          Object.assign(snapshot.numbers, suspension.counts);
        },
        restore({ numbers: { splittingSweeps, linearIterations } }) {
          Object.assign(suspension.counts, { splittingSweeps, linearIterations });
        },
      },
    };
  }

  /** Copies the flow to the seating's state, from which results are made. */
  showFlow(): void {
    this.seating.state.set(this.parts.x);
  }

  /** By its place in `quantityNames`. */
  quantity(index: number): number {
    const { maxSpeed, minGap } = this.records;
    if (index < 2) return [maxSpeed, minGap][index];
    const [body, entry] = [Math.floor((index - 2) / OF_EACH.length), (index - 2) % OF_EACH.length];
    return this.parts[entry < MODES ? 'poses' : 'motions'][MODES * body + (entry % MODES)];
  }

  disks(): Disk[] {
    const { bodies, surroundings } = this.ingredients;
    const { poses } = this.parts;
    return bodies.map(({ radius }, body) => ({
      centre: surroundings.centre(poses, body),
      radius,
      angle: poses[MODES * body + 2],
    }));
  }

  details(): Record<string, number> {
    return { unknowns: this.participant.state.length, gap: this.ingredients.gap, ...this.suspension.counts };
  }

  private record(): void {
    const { records } = this;
    const { motions, poses } = this.parts;
    for (let at = 0; at < motions.length; at += MODES) {
      records.maxSpeed = Math.max(records.maxSpeed, Math.hypot(motions[at], motions[at + 1]));
    }
    records.minGap = Math.min(records.minGap, this.ingredients.surroundings.closest(poses).gap);
  }
}
