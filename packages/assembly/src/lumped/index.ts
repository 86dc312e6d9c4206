export { diffusionCheck } from './admissible.ts';
export { variation } from './general-operator.ts';
export * from './nodal-function.ts';
export { patchOperators, unsplitOperator } from './patch-operators.ts';
export * from './problem.ts';
