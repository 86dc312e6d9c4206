import type { Marcher, Snapshot } from '@partita/integrators';
import type { NodalSystem } from './nodal-system.ts';

const LOOK_INTERVAL = 16;
/** Beyond this product of step and fastest rate, it is stability rather than accuracy that keeps explicit steps short. */
const STABILITY_BOUND = 1.5;
/** An implicit reaction makes a step about twice as dear, so short runs are left as they are ... */
const LEAST_STEPS = 512;
/** ... unless the reaction's fastest rate is this many times its mean one, and comes near to the bound. */
const VERY_STIFF = 200;

/** How fast a reaction relaxes at most, and how fast it changes the fields in the mean. */
interface ReactionRates {
  readonly fastest: number;
  readonly mean: number;
}

export function reactionRates({ space, reaction }: NodalSystem, t: number, u: Float64Array): ReactionRates {
  if (!reaction) return { fastest: 0, mean: 0 };
  const rate = space.create();
  reaction.evaluate(t, u, rate);
  const mean = space.norm(rate) / space.norm(u);
  space.discard(rate);
  return { fastest: reaction.stiffness(t, u), mean };
}

type Treatment = 'explicit' | 'implicit';

/**
 * Marches with an explicit reaction until that holds the automatic steps back, and with an implicit one from then on.
 * Stiffness often sets in late, behind a front, so the initial state cannot decide this.
 */
export class StiffnessSwitch {
  treatment: Treatment = 'explicit';
  private marcher: Marcher;
  private readonly start: number;

  /** Both marchers advance the same vector. `ratesAt` describes the reaction in it, at a time. */
  constructor(
    private readonly marcherFor: (treatment: Treatment) => Marcher,
    private readonly ratesAt: (t: number) => ReactionRates,
  ) {
    this.marcher = marcherFor(this.treatment);
    this.start = this.marcher.time;
  }

  get time(): number {
    return this.marcher.time;
  }

  get steps(): number {
    return this.marcher.steps;
  }

  get rejected(): number {
    return this.marcher.rejected;
  }

  get finished(): boolean {
    return this.marcher.finished;
  }

  advance(limit: number): void {
    if (this.treatment === 'explicit' && this.steps % LOOK_INTERVAL === 1 && this.isHeldBack())
      this.adopt('implicit', this.marcher.save());
    this.marcher.advance(limit);
  }

  save(): Snapshot {
    const snapshot = this.marcher.save();
    snapshot.numbers.implicitReaction = Number(this.treatment === 'implicit');
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    this.adopt(snapshot.numbers.implicitReaction === 1 ? 'implicit' : 'explicit', snapshot);
  }

  private isHeldBack(): boolean {
    const { steps, lastStep, time } = this.marcher;
    const { fastest, mean } = this.ratesAt(time);
    const nearness = (lastStep * fastest) / STABILITY_BOUND;
    // Near an equilibrium the mean rate is next to zero, which makes no reaction stiff within a short time.
    const slow = Math.max(mean, 1 / (time - this.start));
    return fastest > VERY_STIFF * slow ? nearness > 1 / 8 : nearness > 1 && steps >= LEAST_STEPS;
  }

  private adopt(treatment: Treatment, snapshot: Snapshot): void {
    if (treatment !== this.treatment) this.marcher = this.marcherFor(treatment);
    this.treatment = treatment;
    this.marcher.restore(snapshot);
  }
}
