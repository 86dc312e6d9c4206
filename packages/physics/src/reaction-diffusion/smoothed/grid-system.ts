import { describeNode, indexAlong } from '@partita/assembly';
import { InputError } from '@partita/diagnostics';
import { dependsOn, differentiate, type Expression, isAffine, TIME } from '@partita/formula';
import type { GridSystem } from '@partita/integrators';
import type { Environment } from '../../simulation.ts';
import type { Discretization } from '../discretization.ts';
import type { Equation } from '../equations.ts';
import { axesOf } from '../finite-difference/grid.ts';
import { finiteDifferences } from '../finite-difference/index.ts';
import type { NodalSystem } from '../nodal-system.ts';

/** Finite differences for a smoothed method, which refuse what its theory does not cover. */
export function smoothableDifferences(equations: readonly Equation[], environment: Environment): Discretization {
  const { grid } = environment.mesh;
  if (!grid || grid.mapped) {
    const reason =
      "smoothed methods need an interval, rectangle or box that is evenly divided by 'divisions', with no map";
    throw new InputError(reason, { path: ['domain'], atKey: true });
  }
  for (const { velocity, diffusion, path } of equations) {
    if (diffusion.pieceOfCell) {
      const reason = 'smoothed methods need one formula for the whole domain; write it with if(...)';
      throw new InputError(reason, { path: [...path, 'diffusion'], atKey: true });
    }
    if (velocity.length === 0) continue;
    const reason =
      'smoothed methods are stable for real eigenvalues only, and take no velocity; use a splitting method';
    throw new InputError(reason, { path: [...path, 'velocity'], atKey: true });
  }
  return finiteDifferences(equations, environment, { fields: {} });
}

function prescribedEntries({ discretization, equations }: NodalSystem, { mesh }: Environment): Int32Array {
  const bounded = axesOf(mesh).filter(({ periodic }) => !periodic);
  const isOnSide = (node: number): boolean => bounded.some((axis) => indexAlong(axis, node) % (axis.count - 1) === 0);
  const entries = discretization.prescribed.flatMap((formulas, f) =>
    formulas.flatMap(({ nodes, path }) => {
      const inner = nodes.find((node) => !isOnSide(node));
      if (inner === undefined) return Array.from(nodes, (node) => node * equations.length + f);
      const place = describeNode(discretization.nodes, inner);
      throw new InputError(`smoothed methods take values only on the sides of the domain, not at ${place}`, { path });
    }),
  );
  return Int32Array.from(entries);
}

function hasConstantJacobian(equations: readonly Equation[]): boolean {
  const names = equations.map(({ name }) => name);
  const hasFixedSlopes = (term: Expression): boolean =>
    isAffine(term, names) && names.every((name) => !dependsOn(differentiate(term, name), [TIME]));
  return equations.every(
    ({ diffusion, reaction, conditions }) =>
      diffusion.pieces.flat().every((entry) => !dependsOn(entry, [TIME, ...names])) &&
      [...reaction.pieces, ...conditions.map(({ expression }) => expression)].every(hasFixedSlopes),
  );
}

/**
 * The right-hand side of a nodal system for the smoothed methods. They iterate on prescribed values too, so the
 * differences are those of the same equations without such values, which read every entry. `scale` may change the
 * transport terms before the reaction is added.
 */
export function gridSystem(
  system: NodalSystem,
  environment: Environment,
  scale?: (t: number, u: Float64Array, transport: Float64Array) => void,
): GridSystem {
  const { space, fields, equations, reaction, newton, constrain } = system;
  const axes = axesOf(environment.mesh);
  const free = equations.map((equation) => ({
    ...equation,
    conditions: equation.conditions.filter(({ kind }) => kind === 'flux'),
  }));
  const transport = smoothableDifferences(free, environment).split({
    layout: 'directions',
    diffusionLength: 0,
    newton,
    space,
  });
  const prescribed = prescribedEntries(system, environment);
  const [state, reacting] = [space.create(), space.create()];
  return {
    space,
    fields,
    shape: axes.map(({ count }) => count),
    periodic: axes.map(({ periodic }) => periodic),
    prescribed,
    constrain,
    hasConstantJacobian: hasConstantJacobian(equations),
    evaluate(t, u, out) {
      space.fill(out, 0);
      transport.addImplicit(t, u, out);
      transport.addExplicit?.(t, u, out);
      scale?.(t, u, out);
      if (reaction) {
        // The reaction overwrites the prescribed entries of what it reads.
        space.copy(state, u);
        reaction.evaluate(t, state, reacting);
        space.combine(out, [1, out], [1, reacting]);
      }
      for (let i = 0; i < prescribed.length; i++) out[prescribed[i]] = 0;
    },
  };
}
