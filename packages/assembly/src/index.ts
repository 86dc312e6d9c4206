export * from './curl/index.ts';
export * from './differences/index.ts';
export * from './forms/index.ts';
export * from './lumped/index.ts';
export * from './mimetic/index.ts';
export type * from './operators.ts';
export { type NewtonOptions, solveByNewton } from './stage-newton.ts';
