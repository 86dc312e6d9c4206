import { InputError, unknownName } from '@partita/diagnostics';
import { Marcher } from './march/marcher.ts';
import { checkCount, checkNumber, type MarchOptions } from './march/options.ts';
import { inHalves, type Opening, type Stepper } from './march/stepper.ts';
import { lod } from './schemes/lod.ts';
import type { Scheme } from './schemes/scheme.ts';
import { SPLIT_METHODS, type SplitMethod, type SplitMethodEntry } from './split-methods.ts';
import type { SplitSystem } from './split-system.ts';

/** A splitting scheme and its settings. */
export interface SchemeOptions {
  /** `modified-douglas` by default. */
  method?: SplitMethod;
  /** The implicitness of `douglas`, `hundsdorfer-verwer` and `modified-craig-sneyd`. */
  theta?: number;
  /** How many first steps are each replaced by two backward Euler half steps, to damp rough data; 0 by default. */
  damping?: number;
}

/** The options of `marchSplitSystem` and `marchParts`. */
export interface SplitOptions extends SchemeOptions, MarchOptions {
  /**
   * Hands the parts corrected boundary values for each stage. `iterated` takes each step twice, first uncorrected, so
   * that flux conditions can be corrected too (Sommeijer et al. 1981). The default is `none`.
   */
  corrections?: 'none' | 'direct' | 'iterated';
  /** Whether a two-stage scheme evaluates F_1 afresh for its second stage, as Hundsdorfer and Verwer 1989 do. */
  reevaluate?: boolean;
}

function checkedEntry(system: SplitSystem, method: SplitMethod, options: SplitOptions): SplitMethodEntry {
  const { theta, corrections = 'none' } = options;
  if (!Object.hasOwn(SPLIT_METHODS, method)) {
    throw new InputError(unknownName('method', String(method), Object.keys(SPLIT_METHODS)), { path: ['method'] });
  }
  const entry = SPLIT_METHODS[method];
  const parts = system.implicit.length;
  if (parts > (entry.mostParts ?? parts)) {
    const most = entry.mostParts === 1 ? 'one implicit part' : `${entry.mostParts} implicit parts`;
    const other = entry.order === 1 ? 'lod' : 'fsrk';
    throw new InputError(
      `${method} takes at most ${most}, but this problem is split into ${parts}; ` +
        `use fewer parts, or a method for any number, such as ${other} or modified-douglas`,
      { path: ['method'] },
    );
  }
  if (entry.theta) {
    const { least } = entry.theta;
    checkNumber('theta', theta, `at least ${least} for ${method} to be stable`, (value) => value >= least);
  } else if (theta !== undefined) {
    throw new InputError(`${method} has no theta`, { path: ['theta'] });
  }
  if (corrections !== 'none' && entry.lacks?.includes(corrections)) {
    throw new InputError(`${method} has no ${corrections} boundary corrections`, { path: ['corrections'] });
  }
  checkCount('damping', options.damping, 0);
  return entry;
}

/** Wraps a scheme in what every step needs: the system's hooks, and the ends for boundary corrections. */
function stepperOf(system: SplitSystem, scheme: Scheme, order: number, { corrections }: SplitOptions): Stepper {
  const { space } = system;
  const passes = corrections === 'iterated' ? [space.create(), space.create()] : undefined;
  return {
    order,
    step(t: number, dt: number, u: Float64Array): void {
      system.beginStep?.(t, dt, u);
      if (passes) {
        for (const state of passes) space.copy(state, u);
        scheme(t, dt, passes[1]);
        scheme(t, dt, u, { start: { time: t, state: passes[0] }, end: { time: t + dt, state: passes[1] } });
      } else {
        scheme(t, dt, u, corrections === 'direct' ? { start: { time: t }, end: { time: t + dt } } : undefined);
      }
      system.constrain?.(t + dt, u);
    },
  };
}

/**
 * A marcher that advances `u`, a vector of the system's space, in place. An `InputError` has the option's key as its
 * path. With automatic steps each part is solved with two values of gamma in turn, and should keep the factors of both.
 */
export function marchSplitSystem(system: SplitSystem, u: Float64Array, options: SplitOptions): Marcher {
  const { method = 'modified-douglas', damping = 0, reevaluate } = options;
  const entry = checkedEntry(system, method, options);
  const theta = options.theta ?? entry.theta?.usual ?? 1 / 2;
  const order = method === 'douglas' && theta === 1 / 2 && !system.explicit ? 2 : entry.order;
  const stepper = stepperOf(system, entry.create(system, { theta, reevaluate }), order, options);
  let opening: Opening | undefined;
  // Half steps solve with gamma = dt / 2, as the trapezoidal schemes do, so they need no factors of their own.
  if (damping > 0) opening = { steps: damping, stepper: inHalves(stepperOf(system, lod(system), 1, options)) };
  else if (entry.createFirst) opening = { steps: 1, stepper: stepperOf(system, entry.createFirst(system), 1, options) };
  return new Marcher(system, u, stepper, options, opening);
}
