import type { Distribution, Team } from '@partita/parallel';
import { VectorSpace } from './vector-space.ts';

/** One rank's part of vectors that lie on many. Inner products are those of the whole vectors. */
class DistributedSpace extends VectorSpace {
  constructor(
    override readonly distribution: Distribution,
    team: Team,
  ) {
    super(distribution.numbers.length, team);
  }

  override dot(x: Float64Array, y: Float64Array): number {
    return this.distribution.sum([x, y], () => super.dot(x, y));
  }

  override descend(
    x: Float64Array,
    residual: Float64Array,
    step: number,
    direction: Float64Array,
    image: Float64Array,
  ): number {
    this.combine(x, [1, x], [step, direction]);
    this.combine(residual, [1, residual], [-step, image]);
    return this.norm(residual);
  }
}

/** The space of all `length` entries, or of this rank's if they have a distribution. */
export function spaceOf(length: number, team: Team, distribution?: Distribution): VectorSpace {
  return distribution ? new DistributedSpace(distribution, team) : new VectorSpace(length, team);
}

/** The Euclidean norm of a whole vector whose entries are multiplied by `weights`. */
export function weightedNorm(space: VectorSpace, weights: Float64Array, vector: Float64Array): number {
  const { distribution } = space;
  const squares = (): number => weights.reduce((sum, weight, i) => sum + (weight * vector[i]) ** 2, 0);
  return Math.sqrt(distribution ? distribution.sum([vector], squares) : squares());
}
