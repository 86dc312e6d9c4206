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

export function isAutomatic({ method, preconditioner }: SolverSettings): boolean {
  return method === 'auto' && preconditioner === 'auto';
}

/** Fills in what the settings leave open. `factoringPays` decides where both multigrid and a factorization apply. */
export function chooseStrategy(settings: SolverSettings, traits: Traits, factoringPays: boolean): Strategy {
  const { method = 'auto', preconditioner = 'auto' } = settings;
  if (isDirect(method)) return { method };
  const suitsMultigrid = traits.sign !== 0 && traits.skewness <= MOST_SKEWNESS;
  if (isAutomatic(settings) && (!suitsMultigrid || factoringPays)) return { method: 'direct' };
  // Schwarz converges much faster in its restricted form, which is not symmetric.
  const suitsCg = traits.symmetric && traits.sign !== 0 && preconditioner !== 'schwarz';
  const fitting = suitsMultigrid ? 'amg' : method === 'minres' || method === 'cg' ? 'jacobi' : 'schwarz';
  return {
    method: method === 'auto' ? (suitsCg ? 'cg' : 'gmres') : method,
    preconditioner: preconditioner === 'auto' ? fitting : preconditioner,
  };
}
