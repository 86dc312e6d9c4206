import type { CahnHilliard } from './cahn-hilliard/settings.ts';
import type { Coupled } from './coupling/settings.ts';
import { type Footprint, matrixFootprint } from './footprint.ts';
import type { JouleHeating } from './joule-heating/settings.ts';
import type { Maxwell } from './maxwell/settings.ts';
import type { NavierStokes } from './navier-stokes/settings.ts';
import { refuseOnRanks } from './on-ranks.ts';
import type { Particles } from './particles/settings.ts';
import type { ReactionDiffusion } from './reaction-diffusion/settings.ts';
import type { Environment, Physics, Simulation } from './simulation.ts';
import type { TwoPhaseFlow } from './two-phase/settings.ts';
import type { Wave } from './wave/settings.ts';
import type { WeakForm } from './weak-form/settings.ts';

/** The keys of a model that belong to its physics. */
export type PhysicsSettings =
  | CahnHilliard
  | Coupled
  | JouleHeating
  | Maxwell
  | NavierStokes
  | Particles
  | ReactionDiffusion
  | TwoPhaseFlow
  | WeakForm
  | Wave;

export type PhysicsName = NonNullable<PhysicsSettings['physics']>;

interface PhysicsModule<Settings> {
  start: Physics<Settings>;
  /** The memory that a model needs, on cells of a dimension. Without it, that of two coupled linear fields is assumed. */
  footprint?(settings: Settings, dimension: number): Footprint;
}

/** Each is loaded when a model asks for it. A worker loads the one that a job's name starts with. */
export const PHYSICS: {
  [Name in PhysicsName]: () => Promise<PhysicsModule<Extract<PhysicsSettings, { physics?: Name }>>>;
} = {
  'cahn-hilliard': () => import('./cahn-hilliard/index.ts'),
  coupled: () => import('./coupling/index.ts'),
  'joule-heating': () => import('./joule-heating/index.ts'),
  maxwell: () => import('./maxwell/index.ts'),
  'navier-stokes': () => import('./navier-stokes/index.ts'),
  particles: () => import('./particles/index.ts'),
  'reaction-diffusion': () => import('./reaction-diffusion/index.ts'),
  'two-phase-flow': () => import('./two-phase/index.ts'),
  wave: () => import('./wave/index.ts'),
  'weak-form': () => import('./weak-form/index.ts'),
};

export const DEFAULT_PHYSICS: PhysicsName = 'reaction-diffusion';

const ON_RANKS: readonly PhysicsName[] = ['reaction-diffusion', 'weak-form', 'cahn-hilliard'];

export async function startSimulation(settings: PhysicsSettings, environment: Environment): Promise<Simulation> {
  const name = settings.physics ?? DEFAULT_PHYSICS;
  if (environment.ranks && !ON_RANKS.includes(name)) {
    refuseOnRanks(`the physics '${name}'`, `run it on threads. MPI covers ${ON_RANKS.join(', ')}`, ['physics']);
  }
  const { start } = await PHYSICS[name]();
  return (start as Physics<PhysicsSettings>)(settings, environment);
}

export async function footprintOf(settings: PhysicsSettings): Promise<(dimension: number) => Footprint> {
  const { footprint } = (await PHYSICS[settings.physics ?? DEFAULT_PHYSICS]()) as PhysicsModule<PhysicsSettings>;
  return (dimension) => footprint?.(settings, dimension) ?? matrixFootprint(dimension, [{}, {}]);
}
