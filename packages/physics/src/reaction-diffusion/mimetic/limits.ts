// What mimetic differences refuse.
import { InputError } from '@partita/diagnostics';
import { isZero } from '@partita/formula';
import type { Grid, Mesh } from '@partita/mesh';
import type { Equation } from '../equations.ts';
import type { ReactionDiffusion } from '../settings.ts';

export const USE_ELEMENTS = "use 'discretization: finite-element'";

export function refuseMimeticKeys({ mimetic, discretization }: ReactionDiffusion): void {
  if (mimetic && discretization !== 'mimetic')
    throw new InputError("needs 'discretization: mimetic'", { path: ['mimetic'], atKey: true });
}

/** The mesh's logical grid, if the model is one that mimetic differences can solve. */
export function admittedGrid({ grid }: Mesh, equations: readonly Equation[], { mimetic }: ReactionDiffusion): Grid {
  if (grid?.divisions.length !== 2) {
    const reason =
      "mimetic differences need a logically rectangular grid in the plane: 'shape: rectangle' with 'divisions' or a " +
      `'map', or 'shape: transfinite'. On other domains, ${USE_ELEMENTS}`;
    throw new InputError(reason, { path: ['discretization'] });
  }
  if (mimetic?.form === 'paper' && grid.periodic.includes(true))
    throw new InputError("the paper's form has no periodic sides; leave the form out", { path: ['mimetic', 'form'] });
  for (const { velocity, within, path } of equations) {
    const key = velocity.every(isZero) ? within?.includes(-1) && 'regions' : 'velocity';
    if (!key) continue;
    const lacking = key === 'velocity' ? 'no velocity' : 'no fields that live in some regions only';
    throw new InputError(`mimetic differences have ${lacking}; ${USE_ELEMENTS}`, { path: [...path, key], atKey: true });
  }
  return grid;
}
