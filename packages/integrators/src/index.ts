export { DEFAULT_TOLERANCE, typicalStep } from './march/options.ts';
export { checkFits } from './march/stepper.ts';
export { isImplicitMethod, isThetaMethod } from './march-implicit.ts';
export { leapfrogLimit, SMOOTHED_METHODS, type SmoothingOptions } from './march-smoothed.ts';
export { type MaxwellState, marchMaxwell } from './maxwell/march.ts';
export { stableStepUpTo } from './maxwell/stability.ts';
export type { MaxwellSystem, Source } from './maxwell/system.ts';
export * from './public.ts';
export { SPLIT_METHODS } from './split-methods.ts';
