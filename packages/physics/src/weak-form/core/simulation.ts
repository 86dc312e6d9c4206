import { InputError, NumericalError } from '@partita/diagnostics';
import { isThetaMethod, marchImplicitSystem, typicalStep } from '@partita/integrators';
import { checkDistributable } from '@partita/linalg';
import { brushOn } from '../../brush.ts';
import { refuseOnRanks } from '../../on-ranks.ts';
import type { Environment, Simulation } from '../../simulation.ts';
import { dampedSteps, withinTime } from '../../time.ts';
import { type Adaptation, AdaptiveSimulation } from './adaptive.ts';
import { isRough } from './damping.ts';
import { initialState } from './initial.ts';
import type { FormProblem } from './problem.ts';
import { AXES } from './quantities.ts';
import { withPart } from './rank-space.ts';
import { FormResults } from './results.ts';
import { type FormSolving, readSolving, type Solving } from './solving.ts';
import { SteadySimulation } from './steady.ts';
import { FormSystem } from './system.ts';

/** Marches `x` in time. `complete` finds the fields without a time derivative, if a physics has a quicker way to. */
export function transientSimulation(
  system: FormSystem,
  x: Float64Array,
  time: NonNullable<Solving['time']>,
  complete?: () => void,
): Simulation {
  const { start, end, method = 'bdf2', theta = 1 / 2 } = time;
  const results = new FormResults(system);
  system.boundaryValues.impose(x);
  const isCrankNicolson = isThetaMethod(method) && theta === 1 / 2;
  const damping = dampedSteps(time, (step) => isCrankNicolson && withinTime(() => isRough(system, x, start, step)));
  const marcher = withinTime(() => marchImplicitSystem(system, x, { ...time, damping }));
  let isSettled = system.residual.evolving.length === system.fields.length;
  /** Finds the initial values of fields without a time derivative. Steps do not need them, but the first frame does. */
  const settle = (): void => {
    if (isSettled) return;
    isSettled = true;
    try {
      if (complete) complete();
      else marcher.makeConsistent(typicalStep(time));
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
      system.environment.warn(`the first frame shows the initial values as given, because ${error.message}`, 'start');
    }
  };
  const settled =
    <Values extends unknown[], Result>(action: (...values: Values) => Result) =>
    (...values: Values): Result => {
      settle();
      return action(...values);
    };
  return {
    span: { start, end },
    clock: marcher,
    advance: settled((limit: number) => marcher.advance(limit)),
    frame: settled(() => results.frame(x, marcher.time, marcher.rate)),
    measure: settled(() => results.measure(x, marcher.time, marcher.rate)),
    details: () => ({ solver: { method, ...(damping > 0 && { damping }), ...system.details() } }),
    brush: brushOn(
      { save: settled(() => marcher.save()), restore: (snapshot) => marcher.restore(snapshot) },
      system.residual.evolving.flatMap(({ name, nodes, offset, components }) =>
        AXES.slice(0, components).map((axis, k) => ({
          name: components === 1 ? name : `${name}.${axis}`,
          nodes,
          entryOf: (node: number) => offset + components * node + k,
        })),
      ),
      (change) => system.boundaryValues.clear(change),
    ),
    save: settled(() => marcher.save()),
    restore(snapshot) {
      isSettled = true;
      marcher.restore(snapshot);
    },
  };
}

/** Solves a system from the state `x`: in time, or steady on one mesh or several. */
export function simulationOf(system: FormSystem, x: Float64Array, adapt?: Adaptation): Simulation {
  const { time } = system.solving;
  if (adapt && time) {
    throw new InputError("only a steady problem can be refined; leave out 'adapt' or 'time'", {
      path: ['adapt'],
      atKey: true,
    });
  }
  if (time) return transientSimulation(system, x, time);
  const steady = new SteadySimulation(system, x);
  return adapt ? new AdaptiveSimulation(steady, adapt) : steady;
}

/** Sets up a form problem, to be solved as the keys `time`, `solver`, `newton` and `adapt` of `settings` say. */
export async function startFormProblem(
  problem: FormProblem,
  settings: FormSolving & { readonly adapt?: Adaptation },
  environment: Environment,
): Promise<Simulation> {
  const solving = readSolving(settings, environment.formulas);
  if (environment.ranks) {
    if (settings.adapt) refuseOnRanks('adaptive refinement', 'leave it out, or run on threads', ['adapt']);
    checkDistributable(solving.solver, ['solver']);
  }
  const system = new FormSystem(problem, solving, environment);
  return withPart(simulationOf(system, await initialState(system), settings.adapt), system.forms);
}
