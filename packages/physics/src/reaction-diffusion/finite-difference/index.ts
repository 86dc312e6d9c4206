// Second-order finite differences on the vertices of an interval, a rectangle or a box.
import { DERIVED, type GridProblem, hasMixedDerivatives, slopeName } from '@partita/assembly';
import { InputError, type KeyPath } from '@partita/diagnostics';
import { constant, dependsOn, type Expression, product, ZERO } from '@partita/formula';
import type { Environment } from '../../simulation.ts';
import type { Discretization } from '../discretization.ts';
import type { Equation } from '../equations.ts';
import { onVertices } from '../finite-element.ts';
import type { ReactionDiffusion } from '../settings.ts';
import { VertexNodes } from '../vertex-nodes.ts';
import { splitByDirections } from './directions.ts';
import { axesOf, gridProblem, inflowsOf, nodeMeasures } from './grid.ts';

const NEEDS_DIRECTIONS =
  "needs 'discretization: finite-difference' and a splitting method with the layout 'directions'";

/** Refuses the keys that mean something only for finite differences split by directions. */
export function refuseDifferenceKeys({ time, differences }: ReactionDiffusion): void {
  const path =
    (differences && ['differences']) ||
    (time?.reaction === 'shared' && ['time', 'reaction']) ||
    ((time?.corrections ?? 'none') !== 'none' && ['time', 'corrections']);
  if (path) throw new InputError(NEEDS_DIRECTIONS, { path });
}

function refuseSlopes({ fields }: GridProblem): void {
  for (const { velocity, path } of fields) {
    const axis = velocity.findIndex((entry, a) =>
      dependsOn(
        entry,
        fields.map(({ name }) => slopeName(name, a)),
      ),
    );
    if (axis >= 0)
      throw new InputError(`a slope in a velocity ${NEEDS_DIRECTIONS}`, { path: [...path, 'velocity', axis] });
  }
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
  const withoutDirections = (): Discretization => {
    refuseDifferenceKeys(settings);
    refuseSlopes(problem);
    return lumped;
  };
  return {
    ...lumped,
    derivesValues,
    includesReaction,
    split(request) {
      if ((request.layout ?? 'directions') !== 'directions') return withoutDirections().split(request);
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
    unsplit: () => withoutDirections().unsplit(),
  };
}
