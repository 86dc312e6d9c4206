import { formatNumber, formatPoint, InputError } from '@partita/diagnostics';
import type { Formula, FormulaContext } from '@partita/formula';
import { type Mesh, PointLocator } from '@partita/mesh';
import type { Surroundings } from './contacts.ts';
import type { Particles } from './settings.ts';

/** A body has three entries in a vector of poses (x, y, angle), and three in a vector of motions, their rates. */
export const MODES = 3;

export interface Body {
  readonly radius: number;
  /** Its mass and its moment of inertia, less those of the fluid that it displaces; by mode. */
  readonly excess: readonly number[];
}

export interface Bodies {
  readonly bodies: readonly Body[];
  readonly poses: readonly number[];
  readonly motions: readonly number[];
}

/** In shares of the least radius: the default gap, and the narrowest that repulsion can keep at a sensible step. */
const GAP = { usual: 0.1, least: 0.01 };
/** The mesh has the displaced fluid's moment of inertia only roughly, so this share of it is never taken away. */
const LEAST_INERTIA = 1 / 4;

export function readBodies(
  { particles, density = 1 }: Pick<Particles, 'particles' | 'density'>,
  formulas: FormulaContext,
): Bodies {
  if (particles.length === 0) throw new InputError('needs at least one particle', { path: ['particles'] });
  const fluid = formulas.positive(density, ['density']);
  const read = particles.map(({ centre, velocity = [0, 0], spin = 0, ...particle }, i) => {
    const pair = (key: string, entries: Formula[]): number[] => formulas.vector(entries, ['particles', i, key], 2);
    const radius = formulas.positive(particle.radius, ['particles', i, 'radius']);
    const ratio = formulas.positive(particle.density ?? fluid, ['particles', i, 'density']) / fluid;
    const displaced = fluid * Math.PI * radius ** 2;
    const mass = (ratio - 1) * displaced;
    const inertia = ((Math.max(ratio, LEAST_INERTIA) - 1) * displaced * radius ** 2) / 2;
    return {
      body: { radius, excess: [mass, mass, inertia] },
      pose: [...pair('centre', centre), 0],
      motion: [...pair('velocity', velocity), formulas.number(spin, ['particles', i, 'spin'])],
    };
  });
  return {
    bodies: read.map(({ body }) => body),
    poses: read.flatMap(({ pose }) => pose),
    motions: read.flatMap(({ motion }) => motion),
  };
}

/** Refuses bodies that do not start in the fluid and apart. Gives the gap to keep, which is `wanted` if that is given. */
export function checkPlaces(
  { bodies, poses }: Bodies,
  mesh: Mesh,
  surroundings: Surroundings,
  wanted?: number,
): number {
  const locator = new PointLocator(mesh);
  for (const [i, { radius }] of bodies.entries()) {
    const centre = poses.slice(MODES * i, MODES * i + 2);
    if (locator.locate(centre).distance <= 1e-9 * radius) continue;
    throw new InputError(`${formatPoint(centre)} is outside the domain`, { path: ['particles', i, 'centre'] });
  }
  const radius = bodies.reduce((least, body) => Math.min(least, body.radius), Number.POSITIVE_INFINITY);
  const least = GAP.least * radius;
  if (wanted !== undefined && wanted < least) {
    throw new InputError(`must be at least ${formatNumber(least)}, a hundredth of the least radius`, { path: ['gap'] });
  }
  const { body, other, gap } = surroundings.closest(poses);
  const needed = wanted ?? least;
  if (gap >= needed * (1 - 1e-9)) return wanted ?? Math.min(gap, GAP.usual * radius);
  const what = other < 0 ? 'the boundary' : `particle ${other + 1}`;
  const finding = gap < -1e-9 * radius ? `overlaps ${what} by ${formatNumber(-gap, 3)}` : `is too close to ${what}`;
  throw new InputError(`particle ${body + 1} ${finding}; leave a gap of at least ${formatNumber(needed, 3)}`, {
    path: ['particles', body, 'centre'],
  });
}
