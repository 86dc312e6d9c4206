// What other physics build on: each translates its keys into a `FormProblem` and calls `startFormProblem`.
export type { Adaptation } from './adaptive.ts';
export { basisIntegrals, solverHints } from './hints.ts';
export { initialState } from './initial.ts';
export {
  checkNamesFree,
  type FormProblem,
  type Linearization,
  mapValues,
  type ProblemField,
  readDefinitions,
  readFieldValues,
  readOrZero,
  type Strategy,
} from './problem.ts';
export { AXES, type Meter, Quantities, type Quantity } from './quantities.ts';
export { withPart } from './rank-space.ts';
export { derivedFields, FormResults } from './results.ts';
export { simulationOf, startFormProblem, transientSimulation } from './simulation.ts';
export { type FormSolving, type ImplicitTime, readSolving, type Solving } from './solving.ts';
export { FormSystem } from './system.ts';
