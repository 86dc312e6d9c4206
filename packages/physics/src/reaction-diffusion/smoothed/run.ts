import { nodalFunction } from '@partita/assembly';
import { formatNumber, InputError } from '@partita/diagnostics';
import { differentiate, type FormulaContext, TIME } from '@partita/formula';
import {
  type GridSystem,
  marchSmoothed,
  SMOOTHED_METHODS,
  type SmoothedMarcher,
  type SmoothedMethod,
  type SmoothingOptions,
} from '@partita/integrators';
import type { Environment } from '../../simulation.ts';
import { readStepping, withinTime } from '../../time.ts';
import type { NodalSystem } from '../nodal-system.ts';
import type { Run } from '../run.ts';
import type { ReactionDiffusion, ReactionDiffusionTime } from '../settings.ts';
import { gridSystem } from './grid-system.ts';
import type { SmoothingSettings } from './settings.ts';

const NUMBERS = ['smoothing', 'iterations', 'jacobi', 'remainder'] as const;
/** A wave of which the smoother removes this share travels 5% too slowly. */
const MOST_UNRESOLVED = 0.1;

export function isSmoothed(method: string | undefined): method is SmoothedMethod {
  return SMOOTHED_METHODS.some((name) => name === method);
}

/** Refuses the keys that the chosen kind of method would ignore. */
export function checkSmoothingKeys({
  time,
  decomposition,
  differences,
  newton,
  solver,
  discretization,
}: ReactionDiffusion): void {
  if (!time) return;
  const given = (keys: readonly (keyof ReactionDiffusionTime)[]): string[] | undefined => {
    const key = keys.find((name) => time[name] !== undefined);
    return key && ['time', key];
  };
  if (!isSmoothed(time.method)) {
    const path = given([...NUMBERS, 'exactStart', 'integrateValues']);
    if (path) throw new InputError(`needs one of the methods ${SMOOTHED_METHODS.join(', ')}`, { path, atKey: true });
    return;
  }
  if ((discretization ?? 'finite-difference') !== 'finite-difference') {
    throw new InputError(`${time.method} needs finite-difference`, { path: ['discretization'] });
  }
  const section = Object.entries({ decomposition, differences, newton, solver }).find(
    ([, value]) => value !== undefined,
  );
  const path = given(['theta', 'reaction', 'corrections', 'reevaluate']) ?? (section && [section[0]]);
  if (path)
    throw new InputError(`means nothing for ${time.method}, which neither splits nor solves`, { path, atKey: true });
}

export function readSmoothing(
  time: SmoothingSettings,
  system: NodalSystem,
  formulas: FormulaContext,
): SmoothingOptions {
  const lacking = time.exactStart && system.equations.find(({ exact }) => !exact);
  if (lacking) throw new InputError(`'${lacking.label}' has no exact formula`, { path: ['time', 'exactStart'] });
  const numbers = NUMBERS.map((key) => [key, formulas.optional('number', time[key], ['time', key])]);
  return { ...Object.fromEntries(numbers), exactStart: time.exactStart ? system.writeExact : undefined };
}

/** Steps a smoothed marcher, and tells when its result is in doubt. */
export function watchedRun(
  marcher: SmoothedMarcher,
  method: SmoothedMethod,
  system: NodalSystem,
  { warn }: Environment,
): Omit<Run, 'span'> {
  const { work } = marcher;
  return {
    marcher,
    advance(limit) {
      marcher.advance(limit);
      system.checkFinite(marcher.time, marcher.state);
      const now = `t = ${formatNumber(marcher.time)}`;
      if (work.unstableSteps > 0) {
        warn(
          `at ${now} the step may be unstable with ${work.iterations} time.iterations; leave them out, or shorten it`,
          'iterations',
        );
      }
      if ((marcher.time === limit || marcher.finished) && marcher.unresolved() > MOST_UNRESOLVED) {
        const cause = `at ${now} the solution varies within the ${2 ** work.smoothing} cells that are smoothed over`;
        warn(`${cause}, and such detail is not accurate; shorten time.step, or lower time.smoothing`, 'smoothing');
      }
    },
    details: () => ({
      solver: { method, smoothing: work.smoothing, iterations: work.iterations, evaluations: work.evaluations },
    }),
  };
}

/** The same system, with prescribed values as solutions of their own differential equations. */
function withIntegratedValues(grid: GridSystem, { discretization, equations }: NodalSystem): GridSystem {
  const rates = discretization.prescribed.flatMap((formulas, f) =>
    formulas.map(({ nodes, expression, path }) => ({
      f,
      nodes,
      rate: nodalFunction(differentiate(expression, TIME), discretization.nodes, {}, path),
    })),
  );
  return {
    ...grid,
    constrain: undefined,
    evaluate(t, u, out) {
      grid.evaluate(t, u, out);
      for (const { f, nodes, rate } of rates)
        for (const node of nodes) out[node * equations.length + f] = rate(node, t);
    },
  };
}

/** A run by a smoothed predictor-corrector method. */
export function smoothedRun(
  system: NodalSystem,
  u: Float64Array,
  time: ReactionDiffusionTime,
  method: SmoothedMethod,
  environment: Environment,
): Run {
  const { formulas } = environment;
  const stepping = readStepping(time, formulas);
  const { start, end } = stepping;
  system.discretization.checkDiffusion(start, u);
  const options = { ...stepping, ...readSmoothing(time, system, formulas), method };
  const grid = gridSystem(system, environment);
  const marcher = withinTime(() =>
    marchSmoothed(time.integrateValues ? withIntegratedValues(grid, system) : grid, u, options),
  );
  return { span: { start, end }, ...watchedRun(marcher, method, system, environment) };
}
