import { NumericalError } from '@partita/diagnostics';
import {
  type ImplicitMethod,
  type ImplicitOptions,
  isThetaMethod,
  marchImplicitSystem,
  withNewton,
} from '@partita/integrators';
import { ConvergenceError, Newton } from '@partita/linalg';
import type { Environment } from '../simulation.ts';
import { SteadyClock } from '../steady-clock.ts';
import { dampedSteps, readStepping, withinTime } from '../time.ts';
import { watchingGrowth } from './guards/growth.ts';
import { isRough, outrunsStep } from './guards/roughness.ts';
import type { NodalSystem } from './nodal-system.ts';
import type { Run } from './run.ts';
import type { ReactionDiffusionTime } from './settings.ts';
import type { UnsplitEquations } from './unsplit-equations.ts';

/** A run by a method that is implicit in all terms at once. */
export function implicitRun(
  system: NodalSystem,
  equations: UnsplitEquations,
  u: Float64Array,
  time: ReactionDiffusionTime,
  method: ImplicitMethod,
  { formulas, warn }: Environment,
): Run {
  const stepping = readStepping(time, formulas);
  const { start, end } = stepping;
  const damping = dampedSteps(
    stepping,
    (dt) => isThetaMethod(method) && [isRough, outrunsStep].some((test) => test(system, equations, start, dt, u)),
  );
  system.discretization.checkDiffusion(start, u);
  const stages = withNewton(equations);
  const constrained: typeof stages = {
    ...stages,
    solveStage(stage, guess) {
      system.constrain(stage.t, guess);
      stages.solveStage(stage, guess);
    },
  };
  const marcher = withinTime(() => marchImplicitSystem(constrained, u, { ...stepping, method, damping }));
  return {
    span: { start, end },
    marcher,
    advance:
      system.reaction && time.step !== undefined && time.end !== 'steady'
        ? watchingGrowth(system, equations, marcher, warn)
        : (limit) => marcher.advance(limit),
    details: () => ({ solver: { method, damping, linear: equations.solver.description } }),
  };
}

const ROUGH_MARCH = { method: 'backward-euler', tolerance: 0.1, steadyTolerance: 1e-3, maxSteps: 300 } as const;
const CLOSE_MARCH = { method: 'sdirk2', steadyTolerance: 1e-9, maxSteps: 3000 } as const;

/** A march in time to a steady state, with the coefficients of t = 0. */
function approachSteady(equations: UnsplitEquations, u: Float64Array, options: Omit<ImplicitOptions, 'end'>): void {
  const stages = withNewton(equations);
  const frozen: typeof stages = {
    ...stages,
    solveStage: (stage, guess) => stages.solveStage({ ...stage, t: 0 }, guess),
  };
  marchImplicitSystem(frozen, u, { end: 'steady', ...options }).run();
}

/** Newton's method from the initial data. Where fluxes alone leave a constant free, the initial integral fixes it. */
export function steadyRun(system: NodalSystem, equations: UnsplitEquations, u: Float64Array): Run {
  const { space, discretization, newton } = system;
  discretization.checkDiffusion(0, u);
  const rest = space.create();
  const solver = new Newton(space, {
    residual: (out, x) => equations.residual(0, x, rest, out),
    linearize: (x) => equations.linearize(0, x, rest, 0),
  });
  let iterations = 0;
  const tryNewton = (): ConvergenceError | undefined => {
    try {
      ({ iterations } = solver.solve(u, { tolerance: newton.tolerance }));
    } catch (error) {
      if (error instanceof ConvergenceError) return error;
      throw error;
    }
  };
  const marcher = new SteadyClock(u);
  return {
    marcher,
    advance() {
      // A reaction that is undefined at the first guess names its place here.
      system.reaction?.evaluate(0, u, space.create());
      const guess = space.create(u);
      const error = tryNewton();
      if (error) {
        try {
          // A rough march finds a guess where Newton's method alone goes astray.
          space.copy(u, guess);
          approachSteady(equations, u, ROUGH_MARCH);
          if (tryNewton()) {
            // What the reactions conserve leaves a family of steady states, of which the initial data pick one.
            space.copy(u, guess);
            approachSteady(equations, u, CLOSE_MARCH);
          }
        } catch (again) {
          if (!(again instanceof NumericalError)) throw again;
          const advice =
            "give an 'initial' guess nearer to it, or watch the fields evolve with 'time: { end: steady }'";
          throw new NumericalError(`no steady state was found: ${error.message}. If there is one, ${advice}`);
        }
      }
      marcher.finish();
    },
    details: () => ({ solver: { method: 'newton', iterations, linear: equations.solver.description } }),
  };
}
