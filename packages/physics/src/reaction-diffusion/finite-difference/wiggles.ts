// Central differences zigzag at a layer that is thinner than the grid. A high cell Peclet number alone does no harm to
// smooth data, so the user is told only when the zigzag is there.
import {
  type Axis,
  describeNode,
  type GridProblem,
  lineCount,
  lineStart,
  nodalFunction,
  slopeName,
} from '@partita/assembly';
import { formatNumber } from '@partita/diagnostics';
import { dependsOn, isZero } from '@partita/formula';
import { statisticsOf } from '../../statistics.ts';
import type { Equation } from '../equations.ts';

/** Up to this speed * spacing / diffusion, central differences keep monotone data monotone. */
const MONOTONE_PECLET = 2;
/** A zigzag counts from this share of a field's range on. */
const VISIBLE = 0.02;

/** The nodes at which field f turns along an axis, and turns back at the next node, by more than `least` each time. */
function* zigzags(problem: GridProblem, axis: Axis, f: number, u: Float64Array, least: number): Generator<number> {
  const count = problem.fields.length;
  const step = axis.stride * count;
  for (let line = 0; line < lineCount(problem, axis); line++) {
    for (let i = 1, node = lineStart(axis, line) + axis.stride; i + 2 < axis.count; i++, node += axis.stride) {
      const at = node * count + f;
      const change = u[at + step] - u[at];
      if (!(Math.abs(change) > least)) continue;
      if (change * (u[at] - u[at - step]) < 0 && change * (u[at + 2 * step] - u[at + step]) < 0) yield node;
    }
  }
}

/** Gives the function that describes such a zigzag in a state, if there is one. */
export function wiggleSearch(
  problem: GridProblem,
  equations: readonly Equation[],
  mass: Float64Array,
): (t: number, u: Float64Array) => string | undefined {
  const { nodes, axes, fields } = problem;
  const names = fields.map(({ name }) => name);
  const flows = fields.flatMap(({ diffusion, velocity }, f) =>
    axes.flatMap((axis, a) => {
      const slopes = names.map((name) => slopeName(name, a));
      // Neither a slope nor a region is known at a node.
      if (isZero(velocity[a]) || dependsOn(velocity[a], slopes) || equations[f].diffusion.pieceOfCell) return [];
      const [speedAt, diffusionAt] = [velocity[a], diffusion[a][a]].map((term) =>
        nodalFunction(term, nodes, { names }),
      );
      return { f, axis, speedAt, diffusionAt };
    }),
  );
  return (t, u) => {
    for (const { f, axis, speedAt, diffusionAt } of flows) {
      const { min, max } = statisticsOf(u, mass, f, names.length);
      for (const node of zigzags(problem, axis, f, u, VISIBLE * (max - min) + 1e-12 * Math.max(-min, max))) {
        const first = node * names.length;
        const peclet = (Math.abs(speedAt(node, t, u, first)) * axis.spacing) / diffusionAt(node, t, u, first);
        if (!(peclet > MONOTONE_PECLET)) continue;
        return (
          `${equations[f].label} zigzags near ${describeNode(nodes, node)}, where the cell Peclet number is ` +
          `${formatNumber(peclet, 2)}; refine the grid until that is below ${MONOTONE_PECLET}, or use ` +
          "'discretization: finite-element', which is stabilised"
        );
      }
    }
  };
}
