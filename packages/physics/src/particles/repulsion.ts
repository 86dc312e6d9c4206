import { MODES } from './bodies.ts';
import type { Contact, Surroundings } from './contacts.ts';

/** The time in which a gap may close, in units of 1 / shift. With a shorter one, BDF2 would overshoot and bounce. */
const BRAKING = 4;
/** How many times harder a contact is than the resistance of inertia and friction. */
const HARDNESS = 50;

interface Spring extends Contact {
  /** The force for each unit of speed by which the approach is too fast. */
  readonly stiffness: number;
  /** The fastest approach that meets no force. */
  readonly allowed: number;
}

function parting({ body, other, normal: [nx, ny] }: Contact, motions: Float64Array): number {
  const speed = (of: number): number => (of < 0 ? 0 : nx * motions[MODES * of] + ny * motions[MODES * of + 1]);
  return speed(body) - speed(other);
}

function push({ body, other, normal }: Contact, force: number, out: Float64Array): void {
  for (const [axis, share] of normal.entries()) {
    out[MODES * body + axis] += share * force;
    if (other >= 0) out[MODES * other + axis] -= share * force;
  }
}

/**
 * Inelastic contacts without friction: a penalty form of the bound on the speed of approach of Maury (2006). The forces
 * are implicit and scale with the step, so they have no constant to tune and set no limit to the step.
 */
export class Repulsion {
  private springs: Spring[] = [];
  private active: Spring[] = [];

  constructor(
    private readonly surroundings: Surroundings,
    readonly gap: number,
  ) {}

  /** Finds the contacts that act. `resistances` are the diagonal of the bodies' equations without them. */
  linearize(poses: Float64Array, motions: Float64Array, shift: number, resistances: Float64Array): void {
    const resistance = (body: number): number => (body < 0 ? Number.POSITIVE_INFINITY : resistances[MODES * body]);
    this.springs = this.surroundings.near(poses).map((contact) => ({
      ...contact,
      stiffness: HARDNESS * Math.min(resistance(contact.body), resistance(contact.other)),
      // The gap itself changes by the speed over the shift.
      allowed: ((contact.gap - this.gap) * shift - parting(contact, motions)) / (BRAKING + 1),
    }));
    this.active = this.acting(motions);
  }

  /** Whether the same contacts act at these motions. */
  holdsFor(motions: Float64Array): boolean {
    const acting = this.acting(motions);
    return acting.length === this.active.length && acting.every((spring, i) => spring === this.active[i]);
  }

  addResidual(out: Float64Array, motions: Float64Array): void {
    for (const spring of this.active) push(spring, spring.stiffness * (parting(spring, motions) + spring.allowed), out);
  }

  addProduct(out: Float64Array, change: Float64Array): void {
    for (const spring of this.active) push(spring, spring.stiffness * parting(spring, change), out);
  }

  addDiagonal(out: Float64Array): void {
    for (const { body, other, normal, stiffness } of this.active) {
      for (const of of other < 0 ? [body] : [body, other]) {
        for (const [axis, share] of normal.entries()) out[MODES * of + axis] += stiffness * share ** 2;
      }
    }
  }

  private acting(motions: Float64Array): Spring[] {
    return this.springs.filter((spring) => parting(spring, motions) + spring.allowed < 0);
  }
}
