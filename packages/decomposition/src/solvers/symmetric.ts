import type { SymmetricOperator } from '@partita/assembly';
import { type Heap, type Scratch, vectorKernels, withScratch } from '@partita/kernels';
import { type Analysis, Cholesky, diagonalEntries } from '@partita/linalg';
import { FactorCache } from './factor-cache.ts';
import type { SubdomainSolver } from './solver.ts';

/** The tuned path: a stabilizing correction is one substitution with the Cholesky factor of M + gamma K. */
export function symmetricSolver(
  operator: SymmetricOperator,
  analysis: Analysis,
  heapFor: (bytes: number) => Heap,
): SubdomainSolver {
  const { pattern, positions, mass, stiffness } = operator;
  const diagonal = diagonalEntries(pattern);
  const lanes = stiffness.length === 2 ? 2 : 1;

  const shifted = (scratch: Scratch, values: Float64Array, gamma: number): Float64Array => {
    const matrix = scratch.float64(values);
    scratch.heap.load(vectorKernels).scale(matrix.length, matrix.byteOffset, gamma, matrix.byteOffset);
    for (let row = 0; row < mass.length; row++) matrix[diagonal[row]] += mass[row];
    return matrix;
  };
  const factors = new FactorCache(
    () => {
      const heap = heapFor(8 * lanes * analysis.factorEntries);
      const cholesky = new Cholesky(analysis, heap, lanes);
      return { heap, cholesky, solve: cholesky.inPlaceSolver(positions, mass) };
    },
    ({ heap, cholesky }, gamma) =>
      withScratch(heap, (scratch) => cholesky.factor(...stiffness.map((values) => shifted(scratch, values, gamma)))),
  );

  return {
    addRate: operator.addRate,
    addDecayRates(_t, _u, out) {
      stiffness.forEach((values, lane) => {
        for (let row = 0; row < mass.length; row++) out[positions[row] + lane] += values[diagonal[row]] / mass[row];
      });
    },
    correct(t, gamma, earlier, _u, increment) {
      operator.addLoadChange(t, earlier, gamma, increment);
      factors.get(gamma).solve(increment);
    },
  };
}
