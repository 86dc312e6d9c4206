import { NumericalError } from '@partita/diagnostics';
import { withNewton } from '@partita/integrators';
import type { NodalSystem } from './nodal-system.ts';
import type { Run } from './run.ts';
import type { UnsplitEquations } from './unsplit-equations.ts';

/** A last step that moves the state by more than this share shows that it was not steady. */
const NEARBY = 1e-2;

/**
 * Over very long steps a split scheme hardly moves, so it comes to rest with its last
 * errors frozen in. One unsplit backward Euler step, as long as the whole run, removes them. Tells whether it could.
 */
function settle(
  system: NodalSystem,
  equations: UnsplitEquations,
  t: number,
  elapsed: number,
  u: Float64Array,
): boolean {
  const { space } = system;
  const [offset, settled] = [space.create(), space.create(u)];
  space.combine(offset, [-1 / elapsed, u]);
  try {
    withNewton(equations).solveStage({ t, shift: 1 / elapsed, offset, tolerance: 1e-10 }, settled);
  } catch (error) {
    if (error instanceof NumericalError) return false;
    throw error;
  }
  space.combine(offset, [1, settled], [-1, u]);
  // A field that decays to zero has no size of its own to compare with.
  const isNear = space.norm(offset) <= NEARBY * space.norm(u) || space.norm(settled) < space.norm(u) / 2;
  if (isNear) space.copy(u, settled);
  return isNear;
}

/** The same run to a steady state, with `settle` at its end. */
export function settling(
  run: Run,
  system: NodalSystem,
  unsplit: () => UnsplitEquations,
  u: Float64Array,
  warn: (message: string) => void,
): Run {
  const { marcher, span } = run;
  return {
    ...run,
    advance(limit) {
      run.advance(limit);
      if (!marcher.finished || settle(system, unsplit(), marcher.time, marcher.time - (span?.start ?? 0), u)) return;
      warn(
        "the split scheme came to rest, but the unsplit equations do not confirm a steady state; try 'time.method: bdf2'",
      );
    },
  };
}
