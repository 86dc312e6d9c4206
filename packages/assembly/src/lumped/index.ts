export { diffusionCheck, diffusionFault } from './admissible.ts';
export * from './nodal-function.ts';
export { patchOperators, unsplitOperator } from './patch-operators.ts';
export * from './problem.ts';
