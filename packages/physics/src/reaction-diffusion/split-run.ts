import { InputError } from '@partita/diagnostics';
import type { Formula, FormulaContext } from '@partita/formula';
import {
  type Marcher,
  marchSplitSystem,
  type Part,
  SPLIT_METHODS,
  type SplitMethod,
  type SplitOptions,
} from '@partita/integrators';
import type { Environment } from '../simulation.ts';
import { readTimeSpan, withinTime } from '../time.ts';
import type { SplitChoice, SplitTransport } from './discretization.ts';
import { isRough, longestVisibleStep, outrunsStep } from './guards/roughness.ts';
import { StepGuard } from './guards/step-guard.ts';
import type { NodalSystem } from './nodal-system.ts';
import type { Run } from './run.ts';
import { readSchemeOptions } from './scheme-options.ts';
import type { DecompositionSettings, ReactionDiffusionTime } from './settings.ts';
import { StiffnessSwitch } from './stiffness-switch.ts';

function explicitPart(reaction: Part | undefined, { addExplicit }: SplitTransport): Part | undefined {
  if (!addExplicit) return reaction;
  return {
    evaluate(t, u, out) {
      if (reaction) reaction.evaluate(t, u, out);
      else out.fill(0);
      addExplicit(t, u, out);
    },
  };
}

function readBlocks(blocks: Formula | Formula[], dimension: number, formulas: FormulaContext): number | number[] {
  const path = ['decomposition', 'blocks'];
  if (!Array.isArray(blocks)) return formulas.integer(blocks, path);
  if (blocks.length === 0 || blocks.length > dimension)
    throw new InputError(`needs one number, or one for each of the ${dimension} coordinates`, { path });
  return blocks.map((count, axis) => formulas.integer(count, [...path, axis]));
}

/** The keys of `decomposition`, with what their defaults depend on. */
export function readSplitChoice(
  { discretization }: NodalSystem,
  u: Float64Array,
  time: ReactionDiffusionTime,
  { layout, blocks, overlap }: DecompositionSettings,
  formulas: FormulaContext,
): SplitChoice {
  const { start, step } = readTimeSpan(time, formulas);
  const largestDiffusion = discretization.checkDiffusion(start, u);
  return {
    layout,
    blocks: blocks === undefined ? undefined : readBlocks(blocks, discretization.nodes.dimension, formulas),
    overlap: formulas.optional('positive', overlap, ['decomposition', 'overlap']),
    diffusionLength: Math.sqrt(largestDiffusion * ([step].flat()[0] ?? 0)),
  };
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
  const { space, fields, reaction, discretization, newton, constrain } = system;
  const span = readTimeSpan(time, formulas);
  const { start, end } = span;
  const [firstStep] = [span.step].flat();
  const transport = discretization.split({
    ...readSplitChoice(system, u, time, decomposition, formulas),
    newton,
    space,
  });

  const method = chosen ?? transport.methods?.usual ?? 'modified-douglas';
  const entry = SPLIT_METHODS[method];
  const choice = time.reaction ?? 'auto';
  const isSplit = transport.implicit.length > 1;
  // Damping does not save a split step that is far too long. The guard warns of it instead.
  const needsDamping = (t: number, dt: number): boolean =>
    entry.order > 1 && (isRough(system, transport, t, dt, u) || (!isSplit && outrunsStep(system, transport, t, dt, u)));
  const maxFirstStep = isSplit && firstStep === undefined ? longestVisibleStep(system, transport, start, u) : undefined;
  const { corrections, reevaluate } = time;
  const options: SplitOptions = {
    ...readSchemeOptions(time, formulas, needsDamping),
    method,
    corrections,
    reevaluate,
    maxFirstStep,
  };
  // The last part is the one that the step ends on, so a stiff reaction leaves the state near its slow manifold.
  const place = choice === 'implicit-first' ? 0 : transport.implicit.length;
  const isCorrected = (time.corrections ?? 'none') !== 'none';
  const marcherFor = (isImplicit: boolean): Marcher => {
    const stiff = isImplicit ? reaction : undefined;
    const implicit = (isCorrected && transport.corrected?.(stiff ? place + 1 : 0)) || transport.implicit;
    const parts = {
      space,
      fields,
      constrain(t: number, state: Float64Array) {
        constrain(t, state);
        transport.constrain?.(t, state);
      },
      beginStep: transport.beginStep,
      explicit: explicitPart(stiff ? undefined : reaction, transport),
      implicit: stiff ? implicit.toSpliced(place, 0, stiff) : implicit,
      addImplicit: stiff ? undefined : transport.addImplicit,
    };
    return withinTime(() => marchSplitSystem(parts, u, options));
  };
  const described = (treatment: () => string): Pick<Run, 'span' | 'details'> => ({
    span: { start, end },
    details: () => ({
      decomposition: transport.summary,
      colours: transport.colours,
      solver: { method, damping: options.damping ?? 0, reaction: treatment() },
    }),
  });

  if (entry.warning) warn(entry.warning);
  const hasRoom = transport.implicit.length < (entry.mostParts ?? Number.POSITIVE_INFINITY);
  const isFree = choice === 'auto' && firstStep === undefined && hasRoom;
  if (reaction && isFree && end !== 'steady') {
    const marcher = new StiffnessSwitch(marcherFor, (t) => {
      const rate = space.create();
      reaction.evaluate(t, u, rate);
      const mean = space.norm(rate) / space.norm(u);
      space.discard(rate);
      return { fastest: reaction.stiffness(t, u), mean };
    });
    const advance = (limit: number): void => marcher.advance(limit);
    return { ...described(() => (marcher.isImplicit ? 'implicit' : 'explicit')), marcher, advance };
  }

  // At its limit of stability, an explicit reaction would hover about a steady state for ever.
  const isImplicit = isFree ? reaction !== undefined : choice.startsWith('implicit');
  const marcher = marcherFor(isImplicit);
  const run = { ...described(() => (choice !== 'auto' ? choice : isImplicit ? 'implicit' : 'explicit')), marcher };
  if (firstStep === undefined) return { ...run, advance: (limit) => marcher.advance(limit) };
  const doubt = transport.methods?.doubt(method, options.theta ?? entry.theta?.usual);
  if (doubt) warn(doubt);
  const guard = new StepGuard(system, transport, options, !isImplicit, warn);
  return { ...run, guard, advance: (limit) => guard.advance(marcher, limit, u) };
}
