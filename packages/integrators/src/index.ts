export type { BoundaryTerm, BoundaryValues, PrescribedValues } from './boundary-values.ts';
export type { FieldEntries, FieldLayout } from './march/field-scales.ts';
export { Marcher } from './march/marcher.ts';
export type { MarchOptions } from './march/options.ts';
export type { Opening, Snapshot, Stepper } from './march/stepper.ts';
export { marchSplitSystem, type SplitOptions } from './march-split.ts';
export { SPLIT_METHODS, type SplitMethod } from './split-methods.ts';
export type * from './split-system.ts';
