export { blocksOf, type QuadGrid, quadGrid, rimEdge } from './grid.ts';
export { interpolationWeights } from './interpolation.ts';
export { mimeticOperators, unsplitMimeticOperator } from './operator.ts';
export type { MimeticField, MimeticProblem } from './problem.ts';
