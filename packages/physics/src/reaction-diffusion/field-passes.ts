import { auditKernels } from '@partita/kernels';
import { teamFor } from '@partita/linalg';
import { type Distribution, defineJob, type Member, shareOf, type Team } from '@partita/parallel';

/** Reductions run over blocks of so many nodes and then over the blocks, so the thread count does not change their rounding. */
const BLOCK = 1024;

interface Layout {
  readonly fieldCount: number;
  readonly inverseMass: Float64Array;
  /** What a reduction finds for each field of each block. */
  readonly partial: Float64Array;
}

const passJob = defineJob(
  'reaction-diffusion/passes',
  ({ fieldCount, inverseMass, partial }: Layout, member: Member) => {
    const kernels = member.heap.load(auditKernels);
    const blockLength = BLOCK * fieldCount;
    const [start, end] = shareOf(member, inverseMass.length, blockLength);
    /** `at` gives the address of the block in a vector. */
    const eachBlock = (visit: (length: number, at: (vector: Float64Array) => number, slot: number) => void): void => {
      for (let first = start; first < end; first += blockLength)
        visit(Math.min(blockLength, end - first), (vector) => vector.byteOffset + 8 * first, first / BLOCK);
    };
    const results = (slot: number): number => partial.byteOffset + 8 * slot;
    return {
      products: (a: Float64Array, b: Float64Array) =>
        eachBlock((length, at, slot) =>
          kernels.massProducts(length, fieldCount, at(inverseMass), at(a), at(b), results(slot)),
        ),
      highest: (sign: number, x: Float64Array) =>
        eachBlock((length, at, slot) => kernels.highest(length, fieldCount, sign, at(x), results(slot))),
      shrink: (x: Float64Array, dt: number, a: Float64Array, b: Float64Array) =>
        eachBlock((length, at) => kernels.shrinkBy(length, at(x), dt, at(a), at(b))),
      divide: (out: Float64Array, x: Float64Array, divisor: Float64Array, least: number) =>
        eachBlock((length, at) => kernels.quotients(length, at(out), at(x), at(divisor), least)),
    };
  },
);

/** Passes of the team over vectors in which `fieldCount` fields take turns. On ranks, results are those of the whole. */
export class FieldPasses {
  private readonly crew: ReturnType<typeof passJob.create>;
  private readonly partial: Float64Array;

  constructor(
    team: Team,
    private readonly fieldCount: number,
    inverseMass: Float64Array,
    private readonly distribution?: Distribution,
  ) {
    this.partial = team.heap.float64(fieldCount * Math.ceil(inverseMass.length / (BLOCK * fieldCount)));
    this.crew = teamFor(team, inverseMass.length).hire(passJob, { fieldCount, inverseMass, partial: this.partial });
  }

  /** For each field, the integral of a b over the entries that are not prescribed. */
  products(a: Float64Array, b: Float64Array): number[] {
    this.onOwnEntries([a, b], 0, () => this.crew.products(a, b));
    return this.reduce((total, part) => total + part, 0).map((own) => this.distribution?.ranks.sum(own) ?? own);
  }

  /** For each field, its least and greatest value. */
  ranges(x: Float64Array): [low: number, high: number][] {
    const [lows, highs] = [-1, 1].map((sign) => {
      this.onOwnEntries([x], -sign * Infinity, () => this.crew.highest(sign, x));
      return this.reduce(Math.max, -Infinity).map((own) => sign * (this.distribution?.ranks.max(own) ?? own));
    });
    return lows.map((low, f) => [low, highs[f]]);
  }

  /** For each field, its largest size. */
  peaks(x: Float64Array): number[] {
    return this.ranges(x).map(([low, high]) => Math.max(-low, high));
  }

  /** Takes from each entry of `x` the number between dt a and dt b that is nearest to it. */
  shrink(x: Float64Array, dt: number, a: Float64Array, b: Float64Array): void {
    this.crew.shrink(x, dt, a, b);
  }

  /** Sets `out` to x / divisor where the divisor exceeds `least`, and elsewhere to zero. */
  divide(out: Float64Array, x: Float64Array, divisor: Float64Array, least: number): void {
    this.crew.divide(out, x, divisor, least);
  }

  private onOwnEntries(vectors: Float64Array[], neutral: number, pass: () => void): void {
    if (this.distribution) this.distribution.withoutCopies(vectors, pass, neutral);
    else pass();
  }

  private reduce(join: (a: number, b: number) => number, neutral: number): number[] {
    const { partial, fieldCount } = this;
    const totals = new Array<number>(fieldCount).fill(neutral);
    for (let slot = 0; slot < partial.length; slot++)
      totals[slot % fieldCount] = join(totals[slot % fieldCount], partial[slot]);
    return totals;
  }
}
