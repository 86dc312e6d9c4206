import { MODES } from './bodies.ts';
import type { Contact, Surroundings } from './contacts.ts';

/** The time in which a gap may close, in units of 1 / shift. With a shorter one, BDF2 would overshoot and bounce. */
const BRAKING = 3;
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

function isPressed(spring: Spring, motions: Float64Array): boolean {
  return parting(spring, motions) + spring.allowed < 0;
}

function push({ body, other, normal }: Contact, force: number, out: Float64Array): void {
  for (const [axis, share] of normal.entries()) {
    out[MODES * body + axis] += share * force;
    if (other >= 0) out[MODES * other + axis] -= share * force;
  }
}

/** For each body, the greatest resistance in its cluster: a light body may have to carry a heavy one. */
function heaviest(contacts: readonly Contact[], resistances: Float64Array): Float64Array {
  const loads = resistances.filter((_, i) => i % MODES === 0);
  for (let isSpreading = true; isSpreading; ) {
    isSpreading = false;
    for (const { body, other } of contacts) {
      if (other < 0 || !(Math.abs(loads[body] - loads[other]) > 0)) continue;
      loads[body] = loads[other] = Math.max(loads[body], loads[other]);
      isSpreading = true;
    }
  }
  return loads;
}

/**
 * Inelastic contacts without friction: a penalty form of the bound on the speed of approach of Maury (2006). The forces
 * are implicit and scale with the step, so they have no constant to tune and set no limit to the step.
 */
export class Repulsion {
  /** That of the longest step so far. A gap that is too narrow opens at its pace, so that a short step gives no kick. */
  leastShift = Number.MAX_VALUE;
  private springs: Spring[] = [];
  private active: Spring[] = [];
  /** After the stage's last solve. */
  private bearing?: Spring[];

  constructor(
    private readonly surroundings: Surroundings,
    readonly gap: number,
  ) {}

  beginStage(): void {
    this.bearing = undefined;
  }

  /** Finds the contacts that act. `resistances` are the diagonal of the bodies' equations without them. */
  linearize(poses: Float64Array, motions: Float64Array, shift: number, resistances: Float64Array): void {
    const contacts = this.surroundings.near(poses);
    const loads = heaviest(contacts, resistances);
    this.springs = contacts.map((contact) => {
      // The gap itself changes by the speed over the shift.
      const room = contact.gap - this.gap - parting(contact, motions) / shift;
      const pace = room < 0 ? Math.min(shift, this.leastShift) : shift;
      return { ...contact, stiffness: HARDNESS * loads[contact.body], allowed: (room * pace) / (BRAKING + 1) };
    });
    // A hard contact bears its load by a margin that the slightest move undoes, so only a solve may release it.
    const { bearing } = this;
    const bears = (spring: Spring): boolean =>
      bearing
        ? bearing.some(({ body, other }) => body === spring.body && other === spring.other)
        : spring.gap < this.gap;
    this.active = this.springs.filter((spring) => isPressed(spring, motions) || bears(spring));
  }

  /** Notes which contacts push at the solved `motions`, and tells whether they are those that were taken to act. */
  confirm(motions: Float64Array): boolean {
    const bearing = this.springs.filter((spring) => isPressed(spring, motions));
    this.bearing = bearing;
    return bearing.length === this.active.length && bearing.every((spring, i) => spring === this.active[i]);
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
}
