export type { ByRegion } from './by-region.ts';
export type * from './cahn-hilliard/settings.ts';
export type * from './coupling/settings.ts';
export type { EarlierResult } from './earlier-result.ts';
export type { Footprint } from './footprint.ts';
export type * from './frame.ts';
export type * from './joule-heating/settings.ts';
export type * from './maxwell/settings.ts';
export type * from './navier-stokes/settings.ts';
export type { Part } from './on-ranks.ts';
export type * from './particles/settings.ts';
export type * from './reaction-diffusion/settings.ts';
export type { TuringReport } from './reaction-diffusion/turing/report.ts';
export {
  DEFAULT_PHYSICS,
  footprintOf,
  PHYSICS,
  type PhysicsName,
  type PhysicsSettings,
  startSimulation,
} from './registry.ts';
export { FrameSampler } from './sampler.ts';
export type * from './simulation.ts';
export type { TimeSpan } from './time.ts';
export type * from './two-phase/settings.ts';
export type * from './wave/settings.ts';
export type { ImplicitTime, Quantity } from './weak-form/core/index.ts';
export type * from './weak-form/settings.ts';
