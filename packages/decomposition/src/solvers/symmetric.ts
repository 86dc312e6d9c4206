import type { SymmetricOperator } from '@partita/assembly';
import type { Heap } from '@partita/kernels';
import { type Analysis, Cholesky, findEntry } from '@partita/linalg';
import { FactorCache } from './factor-cache.ts';
import type { SubdomainSolver } from './solver.ts';

/** The tuned path: a stabilizing correction is one substitution with the Cholesky factor of M + gamma K. */
export function symmetricSolver(
  operator: SymmetricOperator,
  analysis: Analysis,
  heapFor: (bytes: number) => Heap,
): SubdomainSolver {
  const { pattern, positions, mass, stiffness } = operator;
  const diagonal = positions.map((_, row) => findEntry(pattern, row, row));
  const lanes = stiffness.length === 2 ? 2 : 1;

  const shifted = (values: Float64Array, gamma: number): Float64Array => {
    const matrix = new Float64Array(values.length);
    for (let entry = 0; entry < values.length; entry++) matrix[entry] = gamma * values[entry];
    for (let row = 0; row < mass.length; row++) matrix[diagonal[row]] += mass[row];
    return matrix;
  };
  const factors = new FactorCache(
    () => {
      const cholesky = new Cholesky(analysis, heapFor(8 * lanes * analysis.factorEntries), lanes);
      return { cholesky, solve: cholesky.inPlaceSolver(positions, mass) };
    },
    ({ cholesky }, gamma) => cholesky.factor(...stiffness.map((values) => shifted(values, gamma))),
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
