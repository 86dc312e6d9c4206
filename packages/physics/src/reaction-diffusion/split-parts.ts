import type { Part, SplitSystem } from '@partita/integrators';
import type { SplitTransport } from './discretization.ts';
import type { NodalSystem } from './nodal-system.ts';
import type { ReactionDiffusionTime } from './settings.ts';

/** Which part of the splitting holds the reaction. */
export type Treatment = Exclude<ReactionDiffusionTime['reaction'], 'auto' | undefined>;

export function isOwnPart(treatment: Treatment): boolean {
  return treatment === 'implicit' || treatment === 'implicit-first';
}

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

/** The transport and the reaction as the parts of a splitting scheme. */
export function splitParts(
  { space, fields, reaction, constrain }: NodalSystem,
  transport: SplitTransport,
  treatment: Treatment,
  isCorrected: boolean,
): SplitSystem {
  const stiff = isOwnPart(treatment) ? reaction : undefined;
  // The last part is the one that the step ends on, so a stiff reaction leaves the state near its slow manifold.
  const place = treatment === 'implicit-first' ? 0 : transport.implicit.length;
  const implicit = (isCorrected && transport.corrected?.(stiff ? place + 1 : 0)) || transport.implicit;
  return {
    space,
    fields,
    constrain(t, state) {
      constrain(t, state);
      transport.constrain?.(t, state);
    },
    beginStep: transport.beginStep,
    explicit: explicitPart(stiff ? undefined : reaction, transport),
    implicit: stiff ? implicit.toSpliced(place, 0, stiff) : implicit,
    addImplicit: stiff ? undefined : transport.addImplicit,
  };
}
