export { InputError, NumericalError } from '@partita/diagnostics';
export { ConvergenceError } from './iterative/operator.ts';
export { rigidBodyModes } from './iterative/solver/hints.ts';
export type { SolverSettings } from './iterative/solver/settings.ts';
export { fromTriplets, type Triplets } from './iterative/sparse/algebra.ts';
export type { SparseMatrix } from './sparse-matrix.ts';
export type { Matrix, MatrixLike, VectorLike } from './standalone/arguments.ts';
export { readMatrixMarket, writeMatrixMarket } from './standalone/matrix-market.ts';
export { type OwnPreconditioner, type Solution, Solver, type SolverOptions, solve } from './standalone/solve.ts';
