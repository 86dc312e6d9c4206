// Finite differences as an element on the simplices of a grid, for all that is not split by directions. Only the edges
// along the axes couple their ends, each with its share of the grid cell.
import {
  apply,
  COORDINATES,
  constant,
  type Expression,
  ONE,
  product,
  substitute,
  sum,
  variable,
  ZERO,
} from '@partita/formula';
import { atCorner, clippedDiffusion } from './corners.ts';
import type { LumpedProblem, Transport } from './problem.ts';

const HALF = constant(1 / 2);

/** The off-diagonal entry in row a and column b of the matrix K of M u' = -K u, without mixed derivatives. */
export function differenceEntry(
  problem: LumpedProblem,
  spacings: readonly number[],
  field: Transport,
  a: number,
  b: number,
): Expression {
  const names = problem.fields.map(({ name }) => name);
  const at = (name: string, corner: number): Expression => variable(atCorner(name, corner));
  const between = (formula: Expression, from: number, to: number): Expression =>
    substitute(
      formula,
      new Map([...COORDINATES, ...names].map((name) => [name, product(HALF, sum([at(name, from), at(name, to)]))])),
    );
  // Each is -1, 0 or 1.
  const stepsFrom = (from: number, to: number): Expression[] =>
    spacings.map((h, axis) =>
      apply('round', apply('/', apply('-', at(COORDINATES[axis], to), at(COORDINATES[axis], from)), constant(h))),
    );
  const lengthOf = (from: number, to: number): Expression => sum(stepsFrom(from, to).map((step) => apply('abs', step)));

  const coupling = stepsFrom(a, b).map((step, axis) => {
    const { diffusion, velocity } = field;
    const along = diffusion[diffusion.length === 1 ? 0 : axis * (spacings.length + 1)];
    const diffusive = product(between(clippedDiffusion(along, names), a, b), constant(-1 / spacings[axis] ** 2));
    const advective = product(between(velocity[axis] ?? ZERO, a, a), step, constant(1 / (2 * spacings[axis])));
    return apply('if', step, sum([diffusive, advective]), ZERO);
  });
  // A cube has four edges along each axis. Two tetrahedra share those that touch its main diagonal, which starts at corner 0.
  const isShared = apply('!=', sum([lengthOf(0, a), lengthOf(0, b)]), constant(3));
  const share =
    spacings.length < 3 ? constant(1 / spacings.length) : apply('if', isShared, constant(1 / 8), constant(1 / 4));
  const volume = constant(spacings.reduce((total, h) => total * h));
  return apply('if', apply('==', lengthOf(a, b), ONE), product(share, volume, sum(coupling)), ZERO);
}
