// Turns the equations on a structured mesh into a problem on the lines of its grid.
import {
  type Axis,
  DERIVED,
  endSlot,
  FREE,
  type GridCondition,
  type GridField,
  type GridProblem,
  type Inflow,
  indexAlong,
  lineCount,
  lineStart,
  lineThrough,
  type Nodes,
  widthAt,
} from '@partita/assembly';
import { InputError } from '@partita/diagnostics';
import { type Expression, ZERO } from '@partita/formula';
import { shared } from '@partita/kernels';
import type { Mesh } from '@partita/mesh';
import type { Condition } from '../../conditions.ts';
import type { Equation } from '../equations.ts';
import type { VertexNodes } from '../vertex-nodes.ts';

export function axesOf({ grid, points, spaceDimension }: Mesh): Axis[] {
  if (!grid || grid.mapped) {
    const reason =
      "finite differences need an interval, rectangle or box that is evenly divided by 'divisions', with no map";
    throw new InputError(`${reason}; use 'finite-element' for this domain`, { path: ['discretization'] });
  }
  let stride = 1;
  return grid.divisions.map((divisions, index) => {
    const periodic = grid.periodic[index];
    const length = points[points.length - spaceDimension + index] - points[index];
    const axis = { index, count: periodic ? divisions : divisions + 1, stride, spacing: length / divisions, periodic };
    stride *= axis.count;
    return axis;
  });
}

/** The measure of each node: a grid cell, halved for each side on which the node lies. */
export function nodeMeasures(axes: readonly Axis[], nodes: Nodes): Float64Array {
  const measures = new Float64Array(nodes.count).fill(1, 0, 1);
  for (const axis of axes) {
    for (let i = axis.count - 1; i >= 0; i--) {
      const width = widthAt(axis, i);
      for (let node = 0; node < axis.stride; node++) measures[i * axis.stride + node] = width * measures[node];
    }
  }
  return measures;
}

function fieldOf(
  { name, path, within, diffusion, velocity }: Equation,
  axes: readonly Axis[],
  source: Expression,
): GridField {
  if (within) {
    const reason = "with finite differences a field lives everywhere; use 'discretization: finite-element'";
    throw new InputError(reason, { path: [...path, 'regions'], atKey: true });
  }
  // Lines know no regions: a diffusion that has several pieces is never split by directions.
  const [entries] = diffusion.pieces;
  const entry = (a: number, b: number): Expression =>
    entries.length > 1 ? entries[a * axes.length + b] : a === b ? entries[0] : ZERO;
  return {
    name,
    path,
    diffusion: axes.map((_, a) => axes.map((_, b) => entry(a, b))),
    velocity: axes.map((_, a) => velocity[a] ?? ZERO),
    source,
  };
}

/** Visits each corner of a condition's facets, with the side on which its facet lies. */
function eachCorner(
  { facets, path }: Condition,
  axes: readonly Axis[],
  vertices: VertexNodes,
  visit: (axis: Axis, end: number, node: number) => void,
): void {
  const nodes = vertices.of(facets);
  for (let first = 0; first < nodes.length; first += axes.length) {
    const corners = nodes.subarray(first, first + axes.length);
    const liesAt = (axis: Axis, index: number): boolean => corners.every((node) => indexAlong(axis, node) === index);
    const axis = axes.find((axis) => !axis.periodic && (liesAt(axis, 0) || liesAt(axis, axis.count - 1)));
    if (!axis) throw new InputError('finite differences take a flux only on the sides of the domain', { path });
    for (const node of corners) visit(axis, Number(!liesAt(axis, 0)), node);
  }
}

function markDerived({ axes, fields, roles, nodes }: GridProblem): void {
  for (const axis of axes.filter(({ periodic }) => !periodic)) {
    if (axis.count < 4)
      throw new InputError('one-sided differences need at least 3 divisions', { path: ['domain', 'divisions'] });
    for (let line = 0; line < lineCount({ nodes }, axis); line++) {
      for (const index of [0, axis.count - 1]) {
        const first = (lineStart(axis, line) + index * axis.stride) * fields.length;
        for (let entry = first; entry < first + fields.length; entry++)
          if (roles[entry] === FREE) roles[entry] = DERIVED;
      }
    }
  }
}

/** Each direction takes on the `sources` in full. */
export function gridProblem(
  equations: readonly Equation[],
  axes: readonly Axis[],
  vertices: VertexNodes,
  sources: readonly Expression[],
  oneSided: boolean,
): GridProblem {
  const { nodes } = vertices;
  const size = equations.length;
  const conditions: GridCondition[] = [];
  const problem = {
    nodes,
    axes,
    fields: equations.map((equation, f) => fieldOf(equation, axes, sources[f])),
    conditions,
    roles: shared(Int32Array, nodes.count * size).fill(FREE),
    fluxes: axes.map((axis) => shared(Int32Array, 2 * lineCount({ nodes }, axis) * size).fill(-1)),
    oneSided,
  };
  equations.forEach((equation, field) => {
    for (const { nodes: prescribed, expression, path } of vertices.values(equation.conditions)) {
      for (const node of prescribed) problem.roles[node * size + field] = conditions.length;
      conditions.push({ field, expression, path });
    }
    for (const condition of equation.conditions.filter(({ kind }) => kind === 'flux')) {
      eachCorner(condition, axes, vertices, (axis, end, node) => {
        problem.fluxes[axis.index][endSlot(problem, axis, end, lineThrough(axis, node)) + field] = conditions.length;
      });
      conditions.push({ field, expression: condition.expression, path: condition.path });
    }
  });
  if (oneSided) markDerived(problem);
  return problem;
}

/** The fluxes of one field, with the area of the side that each node stands for. */
export function inflowsOf(problem: GridProblem, measures: Float64Array, field: number): Inflow[] {
  const areas = problem.conditions.map(() => new Map<number, number>());
  for (const axis of problem.axes) {
    for (let line = 0; line < lineCount(problem, axis); line++) {
      for (const end of [0, 1]) {
        const node = lineStart(axis, line) + end * (axis.count - 1) * axis.stride;
        const known = areas[problem.fluxes[axis.index][endSlot(problem, axis, end, line) + field]];
        known?.set(node, (known.get(node) ?? 0) + measures[node] / widthAt(axis, 0));
      }
    }
  }
  return problem.conditions.flatMap(({ expression, path }, i) =>
    areas[i].size === 0
      ? []
      : { expression, path, nodes: Int32Array.from(areas[i].keys()), areas: Float64Array.from(areas[i].values()) },
  );
}
