export * from './direct/index.ts';
export { spaceOf } from './distributed-space.ts';
export * from './iterative/index.ts';
export { largestSize } from './largest-size.ts';
export { diagonalEntries, findEntry, type SparseMatrix, type SparsePattern } from './sparse-matrix.ts';
export { numberSets, rootOf, unite } from './union-find.ts';
export { type Term, VectorSpace } from './vector-space.ts';
