import type { NewtonOptions } from '@partita/decomposition';
import type { FormulaContext } from '@partita/formula';
import { IMPLICIT_METHODS, type ImplicitMethod } from '@partita/integrators';
import { brushOn } from '../brush.ts';
import type { Environment, Simulation } from '../simulation.ts';
import { readSolver } from '../solver.ts';
import type { Discretize } from './discretization.ts';
import { readEquations } from './equations.ts';
import { finiteDifferences, refuseDifferenceKeys } from './finite-difference/index.ts';
import { finiteElements } from './finite-element.ts';
import { initialState } from './initial.ts';
import { mimeticDifferences, refuseMimeticKeys } from './mimetic/index.ts';
import { NodalSystem } from './nodal-system.ts';
import type { Run } from './run.ts';
import type { NewtonSettings, ReactionDiffusion } from './settings.ts';
import { settling } from './settle.ts';
import { smoothableDifferences } from './smoothed/grid-system.ts';
import { checkSmoothingKeys, isSmoothed, smoothedRun } from './smoothed/run.ts';
import { splitRun } from './split-run.ts';
import { UnsplitEquations } from './unsplit-equations.ts';
import { implicitRun, steadyRun } from './unsplit-run.ts';

const DISCRETIZATIONS: Record<NonNullable<ReactionDiffusion['discretization']>, Discretize> = {
  'finite-element': finiteElements,
  'finite-difference': finiteDifferences,
  mimetic: mimeticDifferences,
};

/** A diffusion that depends on time or the fields is checked again after this many steps. */
const DIFFUSION_CHECK_INTERVAL = 8;

function readNewton({ tolerance = 1e-10, iterations }: NewtonSettings, formulas: FormulaContext): NewtonOptions {
  return {
    tolerance: formulas.positive(tolerance, ['newton', 'tolerance']),
    iterations: iterations === undefined ? undefined : formulas.integer(iterations, ['newton', 'iterations']),
  };
}

function overflowAdvice({ time }: ReactionDiffusion): string {
  return time?.step === undefined
    ? 'the solution seems to blow up; check the signs in the reactions and fluxes'
    : "the step is probably too long for the reaction; take a smaller time.step, leave it out, or set 'time.reaction: " +
        "implicit'. If that does not help, the solution itself blows up";
}

function isImplicitMethod(method: string): method is ImplicitMethod {
  return IMPLICIT_METHODS.includes(method as ImplicitMethod);
}

function startRun(settings: ReactionDiffusion, system: NodalSystem, u: Float64Array, environment: Environment): Run {
  const { time, decomposition = {}, solver = {} } = settings;
  const { formulas, warn } = environment;
  const unsplit = (): UnsplitEquations =>
    new UnsplitEquations(system, readSolver(solver, formulas), warn, time !== undefined);
  if (!time) return steadyRun(system, unsplit(), u);
  const { method } = time;
  if (isSmoothed(method)) return smoothedRun(system, u, time, method, environment);
  if (!method || !isImplicitMethod(method)) {
    const run = splitRun(system, u, time, method, decomposition, environment);
    return time.end === 'steady' ? settling(run, system, unsplit, u, warn) : run;
  }
  if ((decomposition.layout ?? 'none') !== 'none')
    warn(`${method} solves for all terms at once, so it does not use the decomposition`);
  return implicitRun(system, unsplit(), u, time, method, environment);
}

export async function start(settings: ReactionDiffusion, environment: Environment): Promise<Simulation> {
  const { mesh, formulas, team } = environment;
  checkSmoothingKeys(settings);
  refuseMimeticKeys(settings);
  const hasDifferences = settings.discretization === 'finite-difference';
  if (!hasDifferences) refuseDifferenceKeys(settings);
  const equations = readEquations(settings.fields, environment, hasDifferences);
  const discretize = isSmoothed(settings.time?.method)
    ? smoothableDifferences
    : DISCRETIZATIONS[settings.discretization ?? 'finite-element'];
  const discretization = discretize(equations, environment, settings);
  const newton = readNewton(settings.newton ?? {}, formulas);
  const system = new NodalSystem(equations, discretization, team, newton, overflowAdvice(settings));
  const startTime = formulas.number(settings.time?.start ?? 0, ['time', 'start']);
  const u = await initialState(settings.fields, startTime, system, environment);
  const { span, marcher, advance, details, guard } = startRun(settings, system, u, environment);
  return {
    span,
    clock: marcher,
    advance(limit) {
      advance(limit);
      if (marcher.finished || marcher.steps % DIFFUSION_CHECK_INTERVAL === 0)
        discretization.checkDiffusion(marcher.time, u);
    },
    frame: () => ({ mesh, time: span && marcher.time, fields: system.frameFields(u) }),
    measure: () => ({ fields: system.measure(marcher.time, u), quantities: {} }),
    details,
    brush: span && brushOn(marcher, system.paintedFields()),
    turing:
      system.reaction && (async () => (await import('./turing/index.ts')).analyseTuring(system, mesh, startTime, u)),
    save() {
      const snapshot = marcher.save();
      guard?.save(snapshot);
      return snapshot;
    },
    restore(snapshot) {
      marcher.restore(snapshot);
      guard?.restore(snapshot);
    },
  };
}

export { footprint } from './footprint.ts';
