import type { SparseMatrix } from '../../sparse-matrix.ts';
import { MOST_SKEWNESS } from '../amg/multigrid.ts';
import type { KrylovName } from '../krylov/krylov-solver.ts';
import type { Traits } from '../sparse/traits.ts';
import type { DirectMethod } from './factorization.ts';
import { isDirect, type SolverSettings } from './settings.ts';

export type Strategy =
  | { readonly method: DirectMethod; readonly preconditioner?: undefined }
  | {
      readonly method: KrylovName;
      readonly preconditioner: Exclude<SolverSettings['preconditioner'], 'auto' | undefined>;
    };

/** Factors beyond this many entries crowd the heap. */
const MOST_FACTOR_ENTRIES = 1.5e8;
/** Below this size every method is quick, and factoring is the surest. */
const SMALL = 3000;

/**
 * The widest front of a breadth-first search from a far corner. Like the largest separator of nested dissection it is
 * a cut across the mesh, so it tells a plane or slender mesh from a solid one.
 */
export function widestFront({ rowCount, rowStarts, columns }: SparseMatrix): number {
  const queue = new Int32Array(rowCount);
  const seen = new Uint8Array(rowCount);
  let [widest, tail] = [0, 0];
  for (let seed = 0, head = 0; seed < rowCount; seed++) {
    if (seen[seed]) continue;
    seen[seed] = 1;
    queue[tail++] = seed;
    while (head < tail) {
      widest = Math.max(widest, tail - head);
      for (const end = tail; head < end; head++) {
        for (let k = rowStarts[queue[head]]; k < rowStarts[queue[head] + 1]; k++) {
          if (seen[columns[k]]) continue;
          seen[columns[k]] = 1;
          queue[tail++] = columns[k];
        }
      }
    }
  }
  return widest;
}

/** Whether factoring once beats multigrid on so many solves. Costs are in units of one product's time for an entry. */
export function favoursFactoring(matrix: SparseMatrix, traits: Traits, solves: number, front: () => number): boolean {
  const { rowCount, columns } = matrix;
  if (rowCount <= SMALL) return true;
  const triangles = traits.symmetric ? 1 : 2;
  const iterating = (40 + 130 * solves) * columns.length;
  const isCheaper = (cut: number): boolean => {
    const entries = triangles * (columns.length * 0.35 * Math.log2(cut) + 2 * cut ** 2);
    const factoring = 100 * columns.length + 12 * entries + triangles * 0.5 * cut ** 3;
    return entries < MOST_FACTOR_ENTRIES && factoring + (3 / triangles) * entries * solves < iterating;
  };
  // The search is spared where even the narrowest mesh would not repay a factorization.
  return isCheaper(Math.sqrt(rowCount) / 4) && isCheaper(front());
}

export function isAutomatic({ method, preconditioner }: SolverSettings): boolean {
  return method === 'auto' && preconditioner === 'auto';
}

/** Fills in what the settings leave open. `factoringPays` decides where both multigrid and a factorization apply. */
export function chooseStrategy(settings: SolverSettings, traits: Traits, factoringPays: () => boolean): Strategy {
  const { method = 'auto', preconditioner = 'auto' } = settings;
  if (isDirect(method)) return { method };
  const suitsMultigrid = traits.sign !== 0 && traits.skewness <= MOST_SKEWNESS;
  if (isAutomatic(settings) && (!suitsMultigrid || factoringPays())) return { method: 'direct' };
  const mayBeDefinite = traits.symmetric && traits.sign !== 0;
  const fitting = suitsMultigrid ? 'amg' : method === 'minres' || method === 'cg' ? 'jacobi' : 'schwarz';
  return {
    method: method === 'auto' ? (mayBeDefinite ? 'cg' : 'gmres') : method,
    preconditioner: preconditioner === 'auto' ? fitting : preconditioner,
  };
}
