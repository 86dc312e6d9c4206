import type { Term } from '../../vector-space.ts';
import type { KrylovMethod } from './method.ts';

/**
 * The generalised conjugate gradient method of minimal residuals, also called GCR, with a variable preconditioner from
 * the right (Axelsson and Vassilevski 1991). The images of its directions are orthogonal.
 */
export const gcgMr: KrylovMethod = ({ space, operator, preconditioner, restart, vector, isDone }, x, r) => {
  const squares: number[] = [];
  for (let j = 0; j < restart; j++) {
    const [direction, image] = [vector(2 * j), vector(2 * j + 1)];
    preconditioner.apply(direction, r);
    operator.apply(image, direction);
    const corrections = squares.map((square, i): Term => {
      const coefficient = -space.dot(image, vector(2 * i + 1)) / square;
      space.combine(image, [1, image], [coefficient, vector(2 * i + 1)]);
      return [coefficient, vector(2 * i)];
    });
    if (j > 0) space.combine(direction, [1, direction], ...corrections);
    squares.push(space.dot(image, image));
    if (squares[j] === 0) return 'the preconditioner gave no new direction';
    if (isDone(space.descend(x, r, space.dot(r, image) / squares[j], direction, image))) break;
  }
  return undefined;
};
