export { directionCrew } from './crew.ts';
export { LineStencil } from './line-stencil.ts';
export { hasMixedDerivatives } from './mixed.ts';
export * from './problem.ts';
export { type Side, sidesOf } from './side.ts';
