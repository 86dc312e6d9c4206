// Second-order finite differences on the vertices of an interval, a rectangle or a box.
import { DERIVED, type GridProblem, hasMixedDerivatives, slopeName } from '@partita/assembly';
import { InputError, type KeyPath } from '@partita/diagnostics';
import { constant, dependsOn, type Expression, product, ZERO } from '@partita/formula';
import { SPLIT_METHODS } from '@partita/integrators';
import type { Environment } from '../../simulation.ts';
import type { Discretization } from '../discretization.ts';
import type { Equation } from '../equations.ts';
import { onVertices } from '../finite-element.ts';
import type { ReactionDiffusion } from '../settings.ts';
import { VertexNodes } from '../vertex-nodes.ts';
import { splitByDirections } from './directions.ts';
import { axesOf, gridProblem, inflowsOf, nodeMeasures } from './grid.ts';
import { wiggleSearch } from './wiggles.ts';

const NEEDS_DIRECTIONS =
  "needs 'discretization: finite-difference' and a splitting method with the layout 'directions'";

/** The first key that means something only for finite differences split by directions. */
function differenceKey({ time, differences }: ReactionDiffusion): KeyPath | undefined {
  if (differences) return ['differences'];
  if (time?.reaction === 'shared') return ['time', 'reaction'];
  return (time?.corrections ?? 'none') === 'none' ? undefined : ['time', 'corrections'];
}

export function refuseDifferenceKeys(settings: ReactionDiffusion): void {
  const path = differenceKey(settings);
  if (path) throw new InputError(NEEDS_DIRECTIONS, { path });
}

/** The first component of a velocity that uses a slope. */
function slopePath({ fields }: GridProblem): KeyPath | undefined {
  const slopes = (axis: number): string[] => fields.map(({ name }) => slopeName(name, axis));
  return fields.flatMap(({ velocity, path }) =>
    velocity.flatMap((entry, axis) => (dependsOn(entry, slopes(axis)) ? [[...path, 'velocity', axis]] : [])),
  )[0];
}

/** The reactions, each as one formula for the whole domain, as the entry at `wantedBy` needs them. */
function wholeReactions(equations: readonly Equation[], wantedBy: KeyPath): Expression[] {
  return equations.map(({ reaction, path }) => {
    if (!reaction.pieceOfCell) return reaction.pieces[0];
    const reason = `${wantedBy.join('.')} needs one formula for the whole domain; write it with if(...)`;
    throw new InputError(reason, { path: [...path, 'reaction'], atKey: true });
  });
}

function isOneSided({ time, differences }: ReactionDiffusion): boolean {
  const isIterated = time?.corrections === 'iterated';
  if (isIterated && differences?.flux === 'conservative') {
    throw new InputError("iterated corrections need 'one-sided'", { path: ['differences', 'flux'] });
  }
  return isIterated || differences?.flux === 'one-sided';
}

function isSplitRun({ time }: ReactionDiffusion): boolean {
  return time !== undefined && (time.method === undefined || Object.hasOwn(SPLIT_METHODS, time.method));
}

export function finiteDifferences(
  equations: readonly Equation[],
  environment: Environment,
  settings: ReactionDiffusion,
): Discretization {
  const axes = axesOf(environment.mesh);
  const vertices = new VertexNodes(environment.mesh);
  const measures = nodeMeasures(axes, vertices.nodes);
  const includesReaction = settings.time?.reaction === 'shared';
  const none = equations.map(() => ZERO);
  const included = includesReaction ? wholeReactions(equations, ['time', 'reaction']) : none;
  const sources = included.map((reaction) => product(constant(1 / axes.length), reaction));
  const problem = gridProblem(equations, axes, vertices, sources, isOneSided(settings));
  const lumped = onVertices(equations, environment, vertices, {
    spacings: axes.map(({ spacing }) => spacing),
    measures,
    inflows: (field) => inflowsOf(problem, measures, field),
  });
  const derivesValues = problem.oneSided && problem.roles.includes(DERIVED);
  if (derivesValues) {
    if (hasMixedDerivatives(problem)) {
      const path = settings.differences?.flux ? ['differences', 'flux'] : ['time', 'corrections'];
      throw new InputError('a one-sided difference cannot give the flux of a tensor with mixed derivatives', { path });
    }
    problem.roles.forEach((role, entry) => {
      if (role === DERIVED) lumped.inverseMass[entry] = 0;
    });
  }
  const byRegion = equations.find(({ diffusion }) => diffusion.pieceOfCell);
  const withoutDirections = (): Discretization => {
    refuseDifferenceKeys(settings);
    const path = slopePath(problem);
    if (path) throw new InputError(`a slope in a velocity ${NEEDS_DIRECTIONS}`, { path });
    return lumped;
  };
  return {
    ...lumped,
    derivesValues,
    includesReaction,
    doubt: wiggleSearch(problem, equations, lumped.mass),
    split(request) {
      const layout = request.layout ?? (byRegion && !differenceKey(settings) ? 'bands' : 'directions');
      if (layout !== 'directions') return withoutDirections().split(request);
      if (byRegion) {
        const reason = 'splitting by directions needs one formula for the whole domain; write it with if(...)';
        throw new InputError(reason, { path: [...byRegion.path, 'diffusion'], atKey: true });
      }
      const key = (['blocks', 'overlap'] as const).find((name) => request[name] !== undefined);
      if (key)
        throw new InputError("means nothing for the layout 'directions'", {
          path: ['decomposition', key],
          atKey: true,
        });
      return splitByDirections(problem, request, {
        frozenJacobians: settings.differences?.frozenJacobians ?? false,
        reactions: () => (includesReaction ? none : wholeReactions(equations, ['time', 'corrections'])),
      });
    },
    isSplitOnly: derivesValues || includesReaction || slopePath(problem) !== undefined,
    // A split run asks for these to confirm a steady state, which its corrections do not change.
    unsplit: () => (isSplitRun(settings) ? lumped : withoutDirections()).unsplit(),
  };
}
