import { vectorKernels } from '@partita/kernels';
import { type Distribution, defineJob, type Member, shareOf, Team } from '@partita/parallel';

/** A coefficient and the vector that it multiplies. */
export type Term = readonly [coefficient: number, vector: Float64Array];

/** Sums run over blocks of this length and then over the blocks, so the thread count does not change their rounding. */
const BLOCK = 2048;
/** Below this length, waking the team costs more than it saves. */
const LEAST_SHARED_LENGTH = 8 * BLOCK;

const vectorJob = defineJob('linalg/vectors', (input: { length: number; blockSums: Float64Array }, member: Member) => {
  const kernels = member.heap.load(vectorKernels);
  const [start, end] = shareOf(member, input.length, BLOCK);
  const count = end - start;
  const at = (vector: Float64Array): number => vector.byteOffset + 8 * start;
  return {
    scale(out: Float64Array, a: number, x: Float64Array): void {
      kernels.scale(count, at(out), a, at(x));
    },
    combine2(out: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
      kernels.combine2(count, at(out), a, at(x), b, at(y));
    },
    combine3(
      out: Float64Array,
      a: number,
      x: Float64Array,
      b: number,
      y: Float64Array,
      c: number,
      z: Float64Array,
    ): void {
      kernels.combine3(count, at(out), a, at(x), b, at(y), c, at(z));
    },
    multiply(out: Float64Array, x: Float64Array, y: Float64Array): void {
      kernels.multiply(count, at(out), at(x), at(y));
    },
    dot(x: Float64Array, y: Float64Array): void {
      for (let i = start; i < end; i += BLOCK) {
        input.blockSums[i / BLOCK] = kernels.dot(Math.min(BLOCK, end - i), x.byteOffset + 8 * i, y.byteOffset + 8 * i);
      }
    },
    fill(out: Float64Array, value: number): void {
      if (member.heap.holds(out)) kernels.fill(count, at(out), value);
      else out.fill(value, start, end);
    },
    descend(x: Float64Array, residual: Float64Array, step: number, direction: Float64Array, image: Float64Array): void {
      kernels.combine2(count, at(x), 1, at(x), step, at(direction));
      for (let i = start; i < end; i += BLOCK) {
        const length = Math.min(BLOCK, end - i);
        const block = residual.byteOffset + 8 * i;
        kernels.combine2(length, block, 1, block, -step, image.byteOffset + 8 * i);
        input.blockSums[i / BLOCK] = kernels.dot(length, block, block);
      }
    },
    release(): void {},
  };
});

/** The vectors of one length on a team's heap, and their arithmetic in SIMD across the team. */
export class VectorSpace {
  /**
   * Present if these are one rank's entries of longer vectors.
   * @internal
   */
  declare readonly distribution?: Distribution;
  private readonly crew: ReturnType<typeof vectorJob.create>;
  private readonly blockSums: Float64Array;

  constructor(
    readonly length: number,
    readonly team: Team = new Team(),
  ) {
    this.blockSums = team.heap.float64(Math.ceil(length / BLOCK));
    const workers = length < LEAST_SHARED_LENGTH ? new Team(team.heap) : team;
    this.crew = workers.hire(vectorJob, { length, blockSums: this.blockSums });
  }

  /** A vector of zeros, or a copy of `values`. The other methods take only vectors on the team's heap. */
  create(values?: ArrayLike<number>): Float64Array {
    const vector = this.team.heap.float64(this.length);
    if (values) vector.set(values);
    return vector;
  }

  /** Gives back vectors that `create` made. */
  discard(...vectors: Float64Array[]): void {
    this.team.heap.release(...vectors);
  }

  fill(out: Float64Array, value: number): void {
    this.crew.fill(out, value);
  }

  copy(out: Float64Array, x: Float64Array): void {
    this.crew.scale(out, 1, x);
  }

  /** Sets `out` to the sum of one or more terms. It may be the vector of one of the first three. */
  combine(out: Float64Array, ...terms: Term[]): void {
    const [first, second, third] = terms;
    if (!second) this.crew.scale(out, first[0], first[1]);
    else if (!third) this.crew.combine2(out, first[0], first[1], second[0], second[1]);
    else this.crew.combine3(out, first[0], first[1], second[0], second[1], third[0], third[1]);
    if (terms.length > 3) this.combine(out, [1, out], ...terms.slice(3));
  }

  /** Entry by entry. `out` may be one of the factors. */
  multiply(out: Float64Array, x: Float64Array, y: Float64Array): void {
    this.crew.multiply(out, x, y);
  }

  dot(x: Float64Array, y: Float64Array): number {
    this.crew.dot(x, y);
    return this.total();
  }

  /**
   * Adds `step` times `direction` to `x`, takes as much of its `image` from `residual`, and gives the latter's norm.
   * @internal
   */
  descend(x: Float64Array, residual: Float64Array, step: number, direction: Float64Array, image: Float64Array): number {
    this.crew.descend(x, residual, step, direction, image);
    return Math.sqrt(this.total());
  }

  /** The Euclidean norm. */
  norm(x: Float64Array): number {
    return Math.sqrt(this.dot(x, x));
  }

  /** Gives back the space's own memory; its vectors go back through `discard`. */
  release(): void {
    this.crew.release();
    this.team.heap.release(this.blockSums);
  }

  /** Completes an inner product. */
  private total(): number {
    let total = 0;
    for (let i = 0; i < this.blockSums.length; i++) total += this.blockSums[i];
    return total;
  }
}
