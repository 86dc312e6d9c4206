import { type Inflow, type MimeticField, type Nodes, nodalFunction, type QuadGrid, rimEdge } from '@partita/assembly';
import { InputError } from '@partita/diagnostics';
import { apply, dependsOn, type Expression, isZero, sum, ZERO } from '@partita/formula';
import { facetMeasures, type Mesh } from '@partita/mesh';
import type { Condition } from '../../conditions.ts';
import type { Equation } from '../equations.ts';
import { coefficientsOf } from '../finite-element.ts';
import { USE_ELEMENTS } from './limits.ts';

/** The number of the rim edge between two vertices. */
function edgeBetween(grid: QuadGrid, from: number, to: number): number {
  const stride = grid.divisions[0] + 1;
  const first = Math.min(from, to);
  const index = [first % stride, Math.floor(first / stride)];
  const axis = Math.abs(to - from) === 1 ? 1 : 0;
  return rimEdge(grid, axis, Number(index[axis] > 0), index[1 - axis]);
}

function onRim({ facets, cells, expression, path }: Condition, mesh: Mesh, grid: QuadGrid): Inflow {
  const nodes = new Int32Array(facets.length / 2).map((_, k) => {
    if (cells[2 * k] < 0 || cells[2 * k + 1] < 0) return edgeBetween(grid, facets[2 * k], facets[2 * k + 1]);
    const reason = `mimetic differences have no conditions inside the domain; ${USE_ELEMENTS}`;
    throw new InputError(reason, { path: path.slice(0, -1), atKey: true });
  });
  return { nodes, areas: facetMeasures(mesh, facets), expression, path };
}

/** The middles of a condition's edges. */
function middlesOf({ facets }: Condition, { points }: Mesh): Nodes {
  const middles = new Float64Array(facets.length).map((_, k) => {
    const axis = k % 2;
    return (points[2 * facets[k - axis] + axis] + points[2 * facets[k - axis + 1] + axis]) / 2;
  });
  return { count: facets.length / 2, dimension: 2, points: middles };
}

/** Gives the function that names a boundary formula or a source that is not finite at a time. */
export function dataCheck(
  equations: readonly Equation[],
  fields: readonly MimeticField[],
  mesh: Mesh,
  cells: Nodes,
): (t: number) => void {
  const names = equations.map(({ name }) => name);
  const data = equations.flatMap(({ conditions, path }, f) => [
    ...conditions.map((condition) => ({ ...condition, points: middlesOf(condition, mesh) })),
    { expression: fields[f].source, path: [...path, 'reaction'], points: cells },
  ]);
  const checks = data
    .filter(({ expression }) => !isZero(expression) && !dependsOn(expression, names))
    .map(({ expression, path, points }) => ({
      count: points.count,
      value: nodalFunction(expression, points, {}, path),
    }));
  return (t) => {
    for (const { count, value } of checks) for (let point = 0; point < count; point++) value(point, t);
  };
}

export function mimeticField(equation: Equation, source: Expression, mesh: Mesh, grid: QuadGrid): MimeticField {
  const [values, inflows] = ['value', 'flux'].map((wanted) =>
    equation.conditions.filter(({ kind }) => kind === wanted).map((condition) => onRim(condition, mesh, grid)),
  );
  return { ...coefficientsOf(equation), values, inflows, source };
}

function termsOf(expression: Expression): Expression[] {
  if (expression.kind !== 'apply' || (expression.operation !== '+' && expression.operation !== '-'))
    return [expression];
  const [first, second] = expression.operands.map(termsOf);
  return [...first, ...(expression.operation === '+' ? second : second.map((term) => apply('negate', term)))];
}

/**
 * Parts a reaction into the paper's source f, the terms that use no field, which equation 6 splits along with the
 * diffusion, and the rest g. A reaction that is given by region stays whole.
 */
export function separateSource(
  { reaction, diffusion }: Equation,
  names: readonly string[],
): { source: Expression; rest: Equation['reaction'] } {
  if (reaction.pieceOfCell || diffusion.pieces.flat().every(isZero)) return { source: ZERO, rest: reaction };
  const terms = termsOf(reaction.pieces[0]);
  const [source, rest] = [false, true].map((reacts) => sum(terms.filter((term) => dependsOn(term, names) === reacts)));
  return { source, rest: { pieces: [rest] } };
}
