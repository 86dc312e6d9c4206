// The analysis of a sparse pattern for direct solvers: from its graph to a postordered tree of supernodes.

export { compress, isSymmetric, transpose, unite } from './ordering/graph';
export { eliminate } from './ordering/minimum-fill';
export { amalgamate, countEntries, listRows, numberUnknowns } from './ordering/supernodes';
