import type { Term } from '../../vector-space.ts';
import type { KrylovMethod } from './method.ts';

/** Flexible GMRES (Saad 1993): preconditioned from the right, by an operator that may change between iterations. */
export const gmres: KrylovMethod = ({ space, operator, preconditioner, restart, vector, isDone }, x, r, norm) => {
  const basis = (j: number): Float64Array => (j === 0 ? r : vector(2 * j - 1));
  const direction = (j: number): Float64Array => vector(2 * j);
  /** The columns of the Hessenberg matrix, made triangular by Givens rotations, and the rotated right-hand side. */
  const triangle: number[][] = [];
  const rotations: [cosine: number, sine: number][] = [];
  const g = [norm];
  let length = norm;
  let failure: string | undefined;

  for (let j = 0; j < restart && length > 0; j++) {
    space.combine(basis(j), [1 / length, basis(j)]);
    preconditioner.apply(direction(j), basis(j));
    const w = basis(j + 1);
    operator.apply(w, direction(j));
    const h: number[] = [];
    for (let i = 0; i <= j; i++) {
      h[i] = space.dot(w, basis(i));
      space.combine(w, [1, w], [-h[i], basis(i)]);
    }
    length = space.norm(w);
    rotations.forEach(([c, s], i) => {
      [h[i], h[i + 1]] = [c * h[i] + s * h[i + 1], c * h[i + 1] - s * h[i]];
    });
    const pivot = Math.hypot(h[j], length);
    if (pivot === 0) {
      failure = 'the matrix or its preconditioner is singular';
      break;
    }
    const [c, s] = [h[j] / pivot, length / pivot];
    rotations.push([c, s]);
    triangle.push(h.with(j, pivot));
    [g[j], g[j + 1]] = [c * g[j], -s * g[j]];
    if (isDone(Math.abs(g[j + 1]))) break;
  }

  const terms: Term[] = [];
  for (let j = triangle.length - 1; j >= 0; j--) {
    const y = g[j] / triangle[j][j];
    for (let i = 0; i < j; i++) g[i] -= y * triangle[j][i];
    terms.push([y, direction(j)]);
  }
  space.combine(x, [1, x], ...terms);
  return failure;
};
