import type { Marcher, Snapshot } from '@partita/integrators';

const LOOK_INTERVAL = 32;
/** Beyond this product of step and stiffness, it is stability rather than accuracy that keeps explicit steps short. */
const STABILITY_BOUND = 1.5;
/** An implicit reaction makes a step about twice as dear, so short runs are left as they are. */
const LEAST_STEPS = 384;

type MarcherFor = (implicit: boolean) => Marcher;

/**
 * Marches with an explicit reaction until that holds the automatic steps back, and with an implicit one from then on.
 * Stiffness often sets in late, behind a front, so the initial state cannot decide this.
 */
export class StiffnessSwitch {
  isImplicit = false;
  private marcher: Marcher;

  /** Both marchers advance the same vector. `stiffness` is the reaction's fastest rate of decay in it, at a time. */
  constructor(
    private readonly marcherFor: MarcherFor,
    private readonly stiffness: (t: number) => number,
  ) {
    this.marcher = marcherFor(false);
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
    const { steps, lastStep, time } = this.marcher;
    const looks = !this.isImplicit && steps >= LEAST_STEPS && steps % LOOK_INTERVAL === 0;
    if (looks && lastStep * this.stiffness(time) > STABILITY_BOUND) this.adopt(true, this.marcher.save());
    this.marcher.advance(limit);
  }

  save(): Snapshot {
    const snapshot = this.marcher.save();
    snapshot.numbers.implicitReaction = Number(this.isImplicit);
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    this.adopt(snapshot.numbers.implicitReaction === 1, snapshot);
  }

  private adopt(implicit: boolean, snapshot: Snapshot): void {
    if (implicit !== this.isImplicit) this.marcher = this.marcherFor(implicit);
    this.isImplicit = implicit;
    this.marcher.restore(snapshot);
  }
}
