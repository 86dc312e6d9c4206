import { apply, constant, type Expression, ONE, product, sum, variable } from '@partita/formula';
import { LOCAL_EDGES } from '@partita/mesh';

/** The variables for the coordinates of the reference simplex: the barycentric ones of all vertices but the first. */
export const REFERENCE = ['@r', '@s', '@u'] as const;

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

/** For each node of an element, the vertices whose mean it is. Vertices come first, then edges. */
export function localNodes(dimension: number, degree: number): (readonly number[])[] {
  const vertices = range(dimension + 1);
  if (degree === 0) return [vertices];
  return [...vertices.map((vertex) => [vertex]), ...(degree === 2 ? LOCAL_EDGES[dimension] : [])];
}

/** The Lagrange basis of degree 0, 1 or 2, in the order of `localNodes`. */
export function basisFunctions(dimension: number, degree: number): Expression[] {
  if (degree === 0) return [ONE];
  const coordinates = REFERENCE.slice(0, dimension).map(variable);
  const linear = [apply('-', ONE, sum(coordinates)), ...coordinates];
  if (degree === 1) return linear;
  return [
    ...linear.map((l) => product(l, apply('-', product(constant(2), l), ONE))),
    ...LOCAL_EDGES[dimension].map(([a, b]) => product(constant(4), linear[a], linear[b])),
  ];
}
