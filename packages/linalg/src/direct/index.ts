export { type Analysis, analyse, type Geometry } from './analysis.ts';
export { Cholesky } from './cholesky.ts';
export { NotPositiveDefiniteError, SingularMatrixError } from './errors.ts';
export { SparseLU } from './sparse-lu.ts';
