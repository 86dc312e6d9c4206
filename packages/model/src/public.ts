export { InputError, NumericalError, OutputError, PartitaError, type Place } from '@partita/diagnostics';
export type { Formula } from '@partita/formula';
export type { Mesh } from '@partita/mesh';
export type {
  ByRegion,
  CahnHilliard,
  Coupled,
  DecompositionSettings,
  EarlierResult,
  Field,
  FieldError,
  FieldStatistics,
  FlowBoundary,
  Frame,
  ImplicitTime,
  JouleHeating,
  Maxwell,
  Measures,
  MixtureField,
  NavierStokes,
  Particle,
  Particles,
  PartSettings,
  Quantity,
  ReactingField,
  ReactionDiffusion,
  ReactionDiffusionTime,
  TimeSpan,
  TuringReport,
  TwoPhaseFlow,
  Wave,
  WaveField,
  WeakForm,
  WeakFormField,
} from '@partita/physics';
export { checkModel, type Description } from './check.ts';
export { type Convergence, type ConvergeOptions, converge, type Level } from './converge.ts';
export type { Domain, PlaneShape } from './domain/settings.ts';
export { loadModel } from './input/load.ts';
export { type LoadMeshOptions, loadMesh } from './input/load-mesh.ts';
export type { Progress } from './march.ts';
export type { Model, Output } from './model.ts';
export type { Result, SimulateOptions } from './running.ts';
export { simulate } from './simulate.ts';
export type { Summary } from './summary.ts';
export type { Variations } from './sweep/grid.ts';
export { type SweepCase, type SweepOptions, sweep } from './sweep/sweep.ts';
