import { NumericalError } from '@partita/diagnostics';
import type { Distribution } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import type { VectorSpace } from '../../vector-space.ts';
import { countOf } from '../solver/hints.ts';
import { isCoupled } from '../sparse/algebra.ts';

/** Sums this small beside their largest terms are zero but for the rounding of assembly. */
const ROUNDING = 5e-14;

/** Whether the matrix annihilates a vector from the right, and from the left. */
function annihilates(matrix: SparseMatrix, vector: Float64Array, distribution: Distribution): boolean[] {
  const { rowCount, rowStarts, columns, values } = matrix;
  const { ranks, halo } = distribution;
  const [right, left, rightSizes, leftSizes] = [0, 1, 2, 3].map(() => new Float64Array(rowCount));
  for (let row = 0; row < rowCount; row++) {
    for (let k = rowStarts[row], owns = distribution.owns(row); owns && k < rowStarts[row + 1]; k++) {
      right[row] += values[k] * vector[columns[k]];
      left[columns[k]] += values[k] * vector[row];
      rightSizes[row] += Math.abs(values[k]) * vector[columns[k]];
      leftSizes[columns[k]] += Math.abs(values[k]) * vector[row];
    }
  }
  for (const sums of [left, leftSizes]) halo.accumulate(sums);
  const vanishes = (sums: Float64Array, sizes: Float64Array): boolean => {
    // The terms that couple one field to another may be rounding themselves, so they are held against the largest.
    const largest = ranks.max(sizes.reduce((most, size) => Math.max(most, size), 0));
    const isRounding = (sum: number, i: number): boolean =>
      Math.abs(sum) <= ROUNDING * (vector[i] ? sizes[i] : largest);
    return largest > 0 && ranks.every(sums.every(isRounding));
  };
  return [vanishes(right, rightSizes), vanishes(left, leftSizes)];
}

/** For each component whose level the matrix leaves free, a new vector of `space` that is 1 there. */
export function freeLevels(matrix: SparseMatrix, space: VectorSpace, components?: Int32Array): Float64Array[] {
  const distribution = space.distribution as Distribution;
  const count = components ? distribution.ranks.max(countOf(components)) : 1;
  return Array.from({ length: count }).flatMap((_, component) => {
    const ones = space.create();
    for (let row = 0; row < ones.length; row++)
      ones[row] = Number((components?.[row] ?? 0) === component && isCoupled(matrix, row));
    distribution.halo.refresh(ones);
    const [isConstant, isConservative] = annihilates(matrix, ones, distribution);
    if (isConstant && isConservative) return [ones];
    space.discard(ones);
    if (!isConstant && !isConservative) return [];
    throw new NumericalError(
      'no boundary value fixes the level of the solution, and under MPI that needs equations without convection or ' +
        "nonlinear diffusion; prescribe a value, as with 'pins', or run on threads",
    );
  });
}
