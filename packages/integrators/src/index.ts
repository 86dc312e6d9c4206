export type { BoundaryTerm, BoundaryValues, PrescribedValues } from './boundary-values.ts';
export { Coupling } from './coupling/coupling.ts';
export { implicitParticipant } from './coupling/implicit-participant.ts';
export { CoupledMarcher } from './coupling/marcher.ts';
export type { CouplingOptions, CouplingScheme } from './coupling/options.ts';
export type { Input, Participant, SharedField, Turn } from './coupling/participant.ts';
export type { ImplicitSystem, Stage } from './implicit/implicit-system.ts';
export { type ImplicitEquations, withNewton } from './implicit/newton-stages.ts';
export type { FieldEntries, FieldLayout } from './march/field-scales.ts';
export { Marcher } from './march/marcher.ts';
export { DEFAULT_TOLERANCE, type MarchOptions, typicalStep } from './march/options.ts';
export { checkFits, type Opening, type Resumable, type Snapshot, type Stepper } from './march/stepper.ts';
export {
  IMPLICIT_METHODS,
  type ImplicitMarcher,
  type ImplicitMethod,
  type ImplicitOptions,
  isThetaMethod,
  marchImplicitSystem,
} from './march-implicit.ts';
export {
  leapfrogLimit,
  marchSmoothed,
  marchWave,
  SMOOTHED_METHODS,
  type SmoothedMarcher,
  type SmoothedMethod,
  type SmoothedOptions,
  type SmoothingOptions,
  type WaveMarcher,
  type WaveOptions,
} from './march-smoothed.ts';
export { marchSplitSystem, type SplitOptions } from './march-split.ts';
export { type MaxwellState, marchMaxwell } from './maxwell/march.ts';
export { stableStepUpTo } from './maxwell/stability.ts';
export type { MaxwellSystem, Source } from './maxwell/system.ts';
export { marchParts, type OwnParts, type Rate } from './own-parts.ts';
export type { SmoothedWork } from './smoothed/corrector.ts';
export type { GridSystem } from './smoothed/grid-system.ts';
export { SPLIT_METHODS, type SplitMethod } from './split-methods.ts';
export type * from './split-system.ts';
