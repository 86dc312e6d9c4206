// A penalty, or a very stiff part, gives some rows entries so large that the norm of a residual sees nothing else.
import { weightedNorm } from '../../distributed-space.ts';
import { diagonalOf, findEntry, type SparseMatrix } from '../../sparse-matrix.ts';
import type { VectorSpace } from '../../vector-space.ts';
import type { LinearSolver, SolveResult } from '../operator.ts';

const DOMINANCE = 1e5;
const SAMPLES = 1000;
/** The residual of the rows, each divided by its diagonal, may miss the tolerance by this factor. */
const SLACK = 100;
/** A row's residual below this share of its terms is rounding. */
const ROUNDING = 1e-14;
const MOST_CORRECTIONS = 6;

/** Whether a diagonal entry dwarfs a quarter of the others in its own component. */
export function hasDominantRows(matrix: SparseMatrix, components?: ArrayLike<number>): boolean {
  const stride = Math.ceil(matrix.rowCount / SAMPLES);
  const groups: { largest: number; seen: number; samples: number[] }[] = [];
  for (let row = 0; row < matrix.rowCount; row++) {
    const entry = findEntry(matrix, row, row);
    const size = entry < 0 ? 0 : Math.abs(matrix.values[entry]);
    if (size === 0) continue;
    const component = components?.[row] ?? 0;
    groups[component] ??= { largest: 0, seen: 0, samples: [] };
    const group = groups[component];
    group.largest = Math.max(group.largest, size);
    if (group.seen++ % stride === 0) group.samples.push(size);
  }
  return groups.some(
    ({ largest, samples }) => largest > DOMINANCE * samples.sort((a, b) => a - b)[samples.length >> 2],
  );
}

/** Corrects the solution `x`, for which `solver` gave `result`, until the small rows have converged too. */
export function correctHiddenRows(
  { matrix, space, solver }: { matrix: SparseMatrix; space: VectorSpace; solver: Pick<LinearSolver, 'solve'> },
  x: Float64Array,
  b: Float64Array,
  tolerance: number,
  result: SolveResult,
): SolveResult {
  const { rowCount, rowStarts, columns, values } = matrix;
  const weights = diagonalOf(matrix).map((entry) => (entry === 0 ? 0 : 1 / entry));
  const weighted = (vector: Float64Array): number => weightedNorm(space, weights, vector);
  const [defect, correction] = [space.create(), space.create()];
  const history = [...result.history];
  try {
    for (let pass = 0; pass < MOST_CORRECTIONS; pass++) {
      for (let row = 0; row < rowCount; row++) {
        let rest = b[row];
        let terms = Math.abs(rest);
        for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
          rest -= values[k] * x[columns[k]];
          terms += Math.abs(values[k] * x[columns[k]]);
        }
        defect[row] = Math.abs(rest) > ROUNDING * terms ? rest : 0;
      }
      space.distribution?.halo.refresh(defect);
      if (!(weighted(defect) > SLACK * tolerance * weighted(b))) break;
      const share = space.norm(defect) / space.norm(b);
      const more = solver.solve(correction, defect, { tolerance });
      history.push(...more.history.slice(1).map((residual) => share * residual));
      space.combine(x, [1, x], [1, correction]);
    }
  } finally {
    space.discard(defect, correction);
  }
  return { ...result, iterations: history.length - 1, history };
}
