export { diagonalOf, withValues } from '../sparse-matrix.ts';
export { Multigrid } from './amg/multigrid.ts';
export { operatorOf } from './distributed/operator.ts';
export { checkDistributable } from './distributed/solver.ts';
export { IncompleteLU } from './incomplete-lu.ts';
export { type KrylovOptions, KrylovSolver } from './krylov/krylov-solver.ts';
export { Newton, type NewtonOptions, type NewtonResult, type NonlinearProblem } from './newton.ts';
export {
  ConvergenceError,
  type LinearOperator,
  type LinearSolver,
  type MatrixSolver,
  type SolveResult,
} from './operator.ts';
export { DEFAULT_OVERLAP } from './schwarz/schwarz.ts';
export { createSolver } from './solver/create-solver.ts';
export { connectedPieces } from './solver/free-constants.ts';
export { type MatrixHints, rigidBodyModes } from './solver/hints.ts';
export type { SolverContext } from './solver/regular-solver.ts';
export { readSolverSettings, type SolverSettings } from './solver/settings.ts';
export { fromTriplets, indexRange, rowsOf, type Submatrix, submatrix, sumOf, transpose } from './sparse/algebra.ts';
export { teamFor } from './sparse/rows.ts';
export { SparseOperator } from './sparse/sparse-operator.ts';
export { halves, TwoByTwoPreconditioner } from './two-by-two.ts';
