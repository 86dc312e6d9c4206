import type { Formula } from '@partita/formula';
import type { Fluid } from '../navier-stokes/settings.ts';
import type { TimeSpan } from '../time.ts';

/** A rigid disk. */
export interface Particle {
  /** Where it starts. */
  centre: Formula[];
  radius: Formula;
  /** That of the fluid by default. */
  density?: Formula;
  /** At the start; at rest by default. */
  velocity?: Formula[];
  /** The angular velocity at the start, counter-clockwise; 0 by default. */
  spin?: Formula;
}

/** It needs a `step`. One that proves too long is divided. */
export interface ParticleTime extends Omit<TimeSpan, 'tolerance' | 'absoluteTolerance' | 'maxStep'> {
  /** `bdf2` by default. */
  method?: 'bdf2' | 'backward-euler';
}

/** Rigid disks that move freely in a plane flow. The mesh covers fluid and disks alike, and stays fixed. */
export interface Particles extends Omit<Fluid, 'density' | 'carryDensity' | 'regions' | 'solver' | 'newton'> {
  physics: 'particles';
  /** Of the fluid: a number, 1 by default. */
  density?: Formula;
  /** Quantities number them from 1, as in `x1` and `vy2`. */
  particles: Particle[];
  /** The distance that repulsion keeps from walls and between particles; a tenth of the least radius by default. */
  gap?: Formula;
  time: ParticleTime;
}
