// By (3.12) of Verwer 2011, a step tau is stable if I - tau^2 K0^T K0 / 4 is positive definite.
import { Cholesky, indexRange, NotPositiveDefiniteError } from '@partita/linalg';
import { Gram } from './gram.ts';
import type { MaxwellSystem } from './system.ts';

const PRECISION = 1e-3;

export function explicitRows({ curl, implicit }: MaxwellSystem): Int32Array {
  const isImplicit = new Uint8Array(curl.rowCount);
  for (const row of implicit) isImplicit[row] = 1;
  return indexRange(0, curl.rowCount).filter((row) => !isImplicit[row]);
}

/** `step` if it is stable, and otherwise the longest stable step, to three digits. `safe` is known to be stable. */
export function stableStepUpTo(system: MaxwellSystem, step: number, safe: number): number {
  if (step < safe) return step;
  const gram = new Gram(system.curl, explicitRows(system));
  if (gram.unknowns.length === 0) return step;
  const cholesky = new Cholesky(gram.analysis, system.team);
  const isStable = (tau: number): boolean => {
    try {
      cholesky.factor(gram.shifted((-tau * tau) / 4, () => 1));
      return true;
    } catch (error) {
      if (error instanceof NotPositiveDefiniteError) return false;
      throw error;
    }
  };
  let [stable, unstable] = [isStable(step) ? step : safe, step];
  while (unstable > stable * (1 + PRECISION)) {
    const middle = Math.min(Math.sqrt(stable * unstable), 2 * stable);
    if (isStable(middle)) stable = middle;
    else unstable = middle;
  }
  cholesky.release();
  return stable;
}
