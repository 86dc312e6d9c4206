export { InputError, NumericalError, OutputError, PartitaError } from '@partita/diagnostics';
export type { Formula } from '@partita/formula';
export type { Mesh } from '@partita/mesh';
export type {
  CahnHilliard,
  Coupled,
  Field,
  Frame,
  JouleHeating,
  Maxwell,
  Measures,
  ReactionDiffusion,
  Wave,
  WeakForm,
} from '@partita/physics';
export { checkModel, type Description } from './check.ts';
export { type Convergence, type ConvergeOptions, converge } from './converge.ts';
export type { Domain } from './domain/settings.ts';
export { loadModel } from './input/load.ts';
export { loadMesh } from './input/load-mesh.ts';
export type { Progress } from './march.ts';
export type { Model, Output } from './model.ts';
export type { Result, SimulateOptions } from './running.ts';
export { simulate } from './simulate.ts';
export type { Summary } from './summary.ts';
export { type SweepCase, type SweepOptions, sweep } from './sweep/sweep.ts';
