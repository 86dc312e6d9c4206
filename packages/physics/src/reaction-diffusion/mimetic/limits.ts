// What mimetic differences refuse, and what they warn of.
import type { QuadGrid } from '@partita/assembly';
import { formatPoint, InputError } from '@partita/diagnostics';
import { isZero } from '@partita/formula';
import type { Grid, Mesh } from '@partita/mesh';
import type { Equation } from '../equations.ts';
import type { ReactionDiffusion } from '../settings.ts';

export const USE_ELEMENTS = "use 'discretization: finite-element'";

/** A grid is rough if, in the mean, the twist alternates from cell to cell by this share of a cell's diagonal. */
const ROUGH = 0.02;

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

/** How far a cell is from a parallelogram: the difference of opposite edges, along one coordinate. */
function twist({ corners }: QuadGrid, cell: number, axis: number): number {
  const at = 8 * cell + axis;
  return corners[at] - corners[at + 2] - corners[at + 4] + corners[at + 6];
}

/** A warning if the cells are twisted irregularly, so that only the consistent form converges. */
export function roughnessWarning(grid: QuadGrid): string | undefined {
  const { divisions, corners, centres, areas } = grid;
  let [total, worst, roughest] = [0, 0, 0];
  for (let cell = divisions[0] + 1; cell < areas.length; cell++) {
    if (cell % divisions[0] === 0) continue;
    const block = [cell, cell - 1, cell - divisions[0], cell - divisions[0] - 1];
    const [x, y] = [0, 1].map((axis) => {
      const [a, b, c, d] = block.map((which) => twist(grid, which, axis));
      return (a - b - c + d) / 4;
    });
    const diagonal = Math.hypot(
      corners[8 * cell + 6] - corners[8 * cell],
      corners[8 * cell + 7] - corners[8 * cell + 1],
    );
    const roughness = Math.hypot(x, y) / diagonal;
    total += roughness;
    if (roughness > worst) [worst, roughest] = [roughness, cell];
  }
  if (total < ROUGH * areas.length) return undefined;
  const place = formatPoint(centres.subarray(2 * roughest, 2 * roughest + 2));
  return `the grid is rough, most of all near ${place}, so this form of mimetic differences loses accuracy; set 'mimetic.form: consistent'`;
}
