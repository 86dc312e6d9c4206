import type { NewtonOptions } from '@partita/assembly';
import type { FormulaContext } from '@partita/formula';
import { isImplicitMethod } from '@partita/integrators';
import type { Ranks } from '@partita/parallel';
import { brushOn } from '../brush.ts';
import { type Part, refuseOnRanks } from '../on-ranks.ts';
import type { Environment, Simulation } from '../simulation.ts';
import { readSolver, readTolerance } from '../solver.ts';
import type { Discretize } from './discretization.ts';
import { readEquations, refuseNoise } from './equations.ts';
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

/** The discretization looks at the state again after this many steps. */
const CHECK_INTERVAL = 8;

function readNewton({ tolerance, iterations }: NewtonSettings, formulas: FormulaContext): NewtonOptions {
  return {
    tolerance: readTolerance(tolerance, formulas, ['newton', 'tolerance']) ?? 1e-10,
    iterations: formulas.optional('integer', iterations, ['newton', 'iterations']),
  };
}

function overflowAdvice({ time }: ReactionDiffusion): string {
  return time?.step === undefined
    ? 'the solution seems to blow up; check the signs in the reactions and fluxes'
    : "the step is probably too long for the reaction; take a smaller time.step, leave it out, or set 'time.reaction: " +
        "implicit'. If that does not help, the solution itself blows up";
}

function startRun(settings: ReactionDiffusion, system: NodalSystem, u: Float64Array, environment: Environment): Run {
  const { time, decomposition = {}, solver = {} } = settings;
  const { formulas, warn } = environment;
  const unsplit = (): UnsplitEquations =>
    new UnsplitEquations(system, readSolver(solver, formulas), warn, time !== undefined);
  if (!time) return steadyRun(system, unsplit(), u);
  const { method } = time;
  if (isSmoothed(method)) return smoothedRun(system, u, time, method, environment);
  if (!isImplicitMethod(method)) {
    const run = splitRun(system, u, time, method, decomposition, environment);
    return time.end === 'steady' ? settling(run, system, unsplit, u, warn) : run;
  }
  if ((decomposition.layout ?? 'none') !== 'none')
    warn(`${method} solves for all terms at once, so it does not use the decomposition`);
  return implicitRun(system, unsplit(), u, time, method, environment);
}

function systemOf(settings: ReactionDiffusion, environment: Environment, chosen?: Discretize): NodalSystem {
  const { formulas, team } = environment;
  checkSmoothingKeys(settings);
  refuseMimeticKeys(settings);
  const hasDifferences = settings.discretization === 'finite-difference';
  if (!hasDifferences) refuseDifferenceKeys(settings);
  const equations = readEquations(settings.fields, environment, hasDifferences);
  if (settings.time && settings.time.step === undefined) refuseNoise(equations);
  const discretize = isSmoothed(settings.time?.method)
    ? smoothableDifferences
    : DISCRETIZATIONS[settings.discretization ?? 'finite-element'];
  const discretization = (chosen ?? discretize)(equations, environment, settings);
  const newton = readNewton(settings.newton ?? {}, formulas);
  return new NodalSystem(equations, discretization, team, newton, overflowAdvice(settings));
}

/** A problem at its start. */
interface Setup {
  readonly system: NodalSystem;
  readonly u: Float64Array;
  readonly startTime: number;
  readonly environment: Environment;
  readonly part?: Part;
}

async function setUp(settings: ReactionDiffusion, environment: Environment, chosen?: Discretize): Promise<Setup> {
  const system = systemOf(settings, environment, chosen);
  const startTime = environment.formulas.number(settings.time?.start ?? 0, ['time', 'start']);
  return { system, startTime, environment, u: await initialState(settings.fields, startTime, system, environment) };
}

async function setUpOnRanks(settings: ReactionDiffusion, given: Environment, ranks: Ranks): Promise<Setup> {
  const { time, discretization = 'finite-element' } = settings;
  const otherwise = "run it on threads, or write it for 'physics: weak-form'";
  if (discretization !== 'finite-element')
    refuseOnRanks(`'${discretization}'`, "use 'finite-element', or run it on threads", ['discretization']);
  if (!time || time.end === 'steady')
    refuseOnRanks('a steady reaction-diffusion problem', otherwise, time ? ['time', 'end'] : []);
  if (isSmoothed(time.method) || isImplicitMethod(time.method))
    refuseOnRanks(`${time.method} for reaction-diffusion`, `take a splitting method, ${otherwise}`, ['time', 'method']);
  const { setUpPart } = await import('./rank-setup.ts');
  return setUpPart(settings, time, given, ranks, (environment, chosen) => setUp(settings, environment, chosen));
}

export async function start(settings: ReactionDiffusion, given: Environment): Promise<Simulation> {
  const { system, u, startTime, environment, part } = await (given.ranks
    ? setUpOnRanks(settings, given, given.ranks)
    : setUp(settings, given));
  const { mesh } = environment;
  const { discretization } = system;
  const { span, marcher, advance, details, guard } = startRun(settings, system, u, environment);
  return {
    span,
    clock: marcher,
    part,
    advance(limit) {
      advance(limit);
      if (!marcher.finished && marcher.steps % CHECK_INTERVAL !== 0) return;
      discretization.checkDiffusion(marcher.time, u);
      const doubt = discretization.doubt?.(marcher.time, u);
      if (doubt) environment.warn(doubt, 'discretization');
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
