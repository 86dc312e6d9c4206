import { directionCrew, type GridProblem, hasMixedDerivatives, lineCount } from '@partita/assembly';
import type { Expression } from '@partita/formula';
import type { BoundaryValues, ImplicitPart } from '@partita/integrators';
import { defineJob, Team } from '@partita/parallel';
import type { SplitRequest, SplitTransport } from '../discretization.ts';
import { BoundaryCorrections } from './corrections.ts';
import { methodsForMixedDerivatives } from './mixed-stability.ts';

const directionJob = defineJob('reaction-diffusion/directions', directionCrew);

/** Below this many entries, waking the team costs more than it saves. */
const LEAST_SHARED_LENGTH = 4096;

export interface DirectionOptions {
  readonly frozenJacobians: boolean;
  /** The reactions that are no part of the directions, for boundary corrections. */
  reactions(): readonly Expression[];
}

/** Splits finite differences into one implicit part for each direction. Mixed derivatives are left to the explicit part. */
export function splitByDirections(
  problem: GridProblem,
  { space, newton }: SplitRequest,
  { frozenJacobians, reactions }: DirectionOptions,
): SplitTransport {
  const { axes, fields, oneSided } = problem;
  const { heap } = space.team;
  const lines = axes.map((axis) => lineCount(problem, axis));
  const given = lines.map((count) => heap.float64(2 * count * fields.length).fill(Number.NaN));
  const stepStart = heap.float64(space.length + 1);
  const work = space.create();
  const team = space.length < LEAST_SHARED_LENGTH ? new Team(heap) : space.team;
  const crew = team.hire(directionJob, { problem, newton, given, frozen: frozenJacobians ? stepStart : undefined });
  let keepsStepStart = frozenJacobians;

  const closed = (t: number, u: Float64Array): Float64Array => {
    space.copy(work, u);
    crew.close(t, work);
    return work;
  };
  const partsWith = (corrections?: BoundaryCorrections): ImplicitPart[] =>
    axes.map(({ index }) => {
      const timeOf = (t: number, boundary?: BoundaryValues): number => {
        if (boundary && 'time' in boundary) return boundary.time;
        if (!boundary || !corrections) return t;
        corrections.write(index, boundary, given[index]);
        return Number.NaN;
      };
      return {
        evaluate: (t, u, out, boundary) => crew.rate(index, t, timeOf(t, boundary), u, out),
        solve: (t, gamma, rhs, v, boundary) => crew.solve(index, t, timeOf(t, boundary), gamma, rhs, v),
        correct: (t, gamma, anchor, increment) => crew.correct(index, t, gamma, anchor.t, anchor.u, increment),
      };
    });

  return {
    implicit: partsWith(),
    corrected(reactionPart) {
      keepsStepStart = true;
      // A field without prescribed values enters the corrections of the others as it was at the step's start.
      const solution = (time: number, state?: Float64Array): Float64Array => (state ? closed(time, state) : stepStart);
      return partsWith(new BoundaryCorrections(problem, reactions(), reactionPart, solution));
    },
    beginStep(t, _dt, u) {
      if (!keepsStepStart) return;
      space.copy(stepStart, u);
      stepStart[space.length] = t;
    },
    constrain: oneSided ? crew.close : undefined,
    addImplicit: crew.addAllRates,
    ...(hasMixedDerivatives(problem) && {
      addExplicit: (t, u, out) => crew.addMixedRates(t, closed(t, u), out),
      methods: methodsForMixedDerivatives(axes.length),
    }),
    addDecayRates: crew.addDecayRates,
    summary: { layout: 'directions', colours: axes.length, subdomains: lines.reduce((total, count) => total + count) },
  };
}
