import { type Marcher, marchSplitSystem, SPLIT_METHODS, type SplitMethod } from '@partita/integrators';
import type { Environment } from '../simulation.ts';
import { dampedSteps, firstStepOf, readStepping, withinTime } from '../time.ts';
import { isRough, longestVisibleStep, outrunsStep } from './guards/roughness.ts';
import { StepGuard } from './guards/step-guard.ts';
import type { NodalSystem } from './nodal-system.ts';
import type { Run } from './run.ts';
import type { DecompositionSettings, ReactionDiffusionTime } from './settings.ts';
import { readSplitChoice } from './split-choice.ts';
import { isOwnPart, splitParts, type Treatment } from './split-parts.ts';
import { reactionRates, StiffnessSwitch } from './stiffness-switch.ts';

/** Settles `time.reaction: auto`, unless the run itself has to show whether the reaction is stiff. */
function chooseTreatment(
  { reaction = 'auto', step, end }: ReactionDiffusionTime,
  canBeOwnPart: boolean,
): Treatment | 'by stiffness' {
  if (reaction !== 'auto') return reaction;
  if (step !== undefined || !canBeOwnPart) return 'explicit';
  // At its limit of stability, an explicit reaction would hover about a steady state for ever.
  return end === 'steady' ? 'implicit' : 'by stiffness';
}

/** A run by one of the splitting schemes. */
export function splitRun(
  system: NodalSystem,
  u: Float64Array,
  time: ReactionDiffusionTime,
  chosen: SplitMethod | undefined,
  decomposition: DecompositionSettings,
  { formulas, warn }: Environment,
): Run {
  const { space, reaction, discretization, newton } = system;
  const { corrections = 'none', reevaluate } = time;
  const stepping = readStepping(time, formulas);
  const { start, end } = stepping;
  const isAutomatic = firstStepOf(stepping) === undefined;
  const choice = readSplitChoice(system, u, stepping, decomposition, formulas);
  const transport = discretization.split({ ...choice, newton, space });
  const isSplit = transport.implicit.length > 1;

  const method = chosen ?? transport.methods?.usual ?? 'modified-douglas';
  const { order, theta, warning, mostParts = Number.POSITIVE_INFINITY } = SPLIT_METHODS[method];
  if (warning) warn(warning);
  // Damping does not save a split step that is far too long. The guard warns of it instead.
  const tests = isSplit ? [isRough] : [isRough, outrunsStep];
  const damping = dampedSteps(
    stepping,
    (dt) => order > 1 && tests.some((test) => test(system, transport, start, dt, u)),
  );
  const maxFirstStep = isSplit && isAutomatic ? longestVisibleStep(system, transport, start, u) : undefined;
  const options = { ...stepping, method, damping, maxFirstStep, corrections, reevaluate };

  const marcherFor = (treatment: Treatment): Marcher =>
    withinTime(() => marchSplitSystem(splitParts(system, transport, treatment, corrections !== 'none'), u, options));
  const runOf = (marcher: Marcher | StiffnessSwitch, treatment: () => Treatment): Run => ({
    span: { start, end },
    marcher,
    advance: (limit) => marcher.advance(limit),
    details: () => ({
      decomposition: transport.summary,
      colours: transport.colours,
      solver: { method, damping, reaction: treatment() },
    }),
  });

  const treatment = chooseTreatment(time, reaction !== undefined && transport.implicit.length < mostParts);
  if (treatment === 'by stiffness') {
    const switching = new StiffnessSwitch(marcherFor, (t) => reactionRates(system, t, u));
    return runOf(switching, () => switching.treatment);
  }
  const marcher = marcherFor(treatment);
  const run = runOf(marcher, () => treatment);
  if (isAutomatic) return run;
  const doubt = transport.methods?.doubt(method, stepping.theta ?? theta?.usual);
  if (doubt) warn(doubt);
  const guard = new StepGuard(system, transport, options, !isOwnPart(treatment), warn);
  return { ...run, guard, advance: (limit) => guard.advance(marcher, limit, u) };
}
