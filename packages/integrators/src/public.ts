export { InputError, NumericalError } from '@partita/diagnostics';
export { VectorSpace } from '@partita/linalg';
export type { BoundaryTerm, BoundaryValues, PrescribedValues } from './boundary-values.ts';
export { Coupling } from './coupling/coupling.ts';
export { implicitParticipant } from './coupling/implicit-participant.ts';
export { CoupledMarcher } from './coupling/marcher.ts';
export type { CouplingOptions, CouplingScheme } from './coupling/options.ts';
export type { Input, Participant, SharedField, Turn } from './coupling/participant.ts';
export type { ImplicitSystem, Stage } from './implicit/implicit-system.ts';
export { type ImplicitEquations, withNewton } from './implicit/newton-stages.ts';
export type { FieldEntries } from './march/field-scales.ts';
export type { Marcher } from './march/marcher.ts';
export type { MarchOptions } from './march/options.ts';
export type { Resumable, Snapshot } from './march/stepper.ts';
export {
  type ImplicitMarcher,
  type ImplicitMethod,
  type ImplicitOptions,
  marchImplicitSystem,
} from './march-implicit.ts';
export {
  marchSmoothed,
  marchWave,
  type SmoothedMarcher,
  type SmoothedMethod,
  type SmoothedOptions,
  type WaveMarcher,
  type WaveOptions,
} from './march-smoothed.ts';
export { marchSplitSystem, type SplitOptions } from './march-split.ts';
export { marchParts, type OwnParts, type Rate } from './own-parts.ts';
export type { GridSystem } from './smoothed/grid-system.ts';
export type { SplitMethod } from './split-methods.ts';
export type { Anchor, ExplicitPart, ImplicitPart, Part, SplitSystem } from './split-system.ts';
