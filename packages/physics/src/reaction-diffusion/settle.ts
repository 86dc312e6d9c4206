import { formatNumber, NumericalError } from '@partita/diagnostics';
import { withNewton } from '@partita/integrators';
import type { NodalSystem } from './nodal-system.ts';
import type { Run } from './run.ts';
import type { UnsplitEquations } from './unsplit-equations.ts';

/** A last step that moves the state by more than this share shows that it was not steady. */
const NEARBY = 1e-2;
/**
 * Fields grow for ever if their size keeps in proportion to the time while that grows by this factor. Automatic steps
 * double on such a stretch until rounding holds them back, so a long way to a true steady state takes fewer steps.
 */
const EVEN_GROWTH = { spread: 0.01, factor: 1e3, steps: 500 };
const LOOK_INTERVAL = 8;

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
  let since = { rate: 0, elapsed: 0, steps: 0 };
  const checkGrowth = (elapsed: number): void => {
    const rate = system.space.norm(u) / elapsed;
    if (!(Math.abs(rate - since.rate) < EVEN_GROWTH.spread * rate)) since = { rate, elapsed, steps: marcher.steps };
    if (elapsed < EVEN_GROWTH.factor * since.elapsed || marcher.steps < since.steps + EVEN_GROWTH.steps) return;
    throw new NumericalError(
      `there is no steady state: the fields still grow in proportion to time at t = ${formatNumber(marcher.time)}; ` +
        'balance the sources and fluxes, or prescribe a value on a boundary',
    );
  };
  return {
    ...run,
    advance(limit) {
      run.advance(limit);
      const elapsed = marcher.time - (span?.start ?? 0);
      if (marcher.steps % LOOK_INTERVAL === 0) checkGrowth(elapsed);
      if (!marcher.finished || system.discretization.isSplitOnly) return;
      if (settle(system, unsplit(), marcher.time, elapsed, u)) return;
      warn(
        "the split scheme came to rest, but the unsplit equations do not confirm a steady state; try 'time.method: bdf2'",
      );
    },
  };
}
