// The analysis of a sparse pattern for direct solvers: from its graph to a postordered tree of supernodes.

export { dissect } from './ordering/dissection';
export { compress, findDisorder, isSymmetric, transpose, unite } from './ordering/graph';
export { distanceKeys, projectionKeys } from './ordering/keys';
export { eliminate } from './ordering/minimum-degree';
export { amalgamate, countEntries, listRows, numberUnknowns } from './ordering/supernodes';
