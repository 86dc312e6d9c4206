import { FieldPasses, type Heap } from '@partita/kernels';
import type { Distribution } from '@partita/parallel';

/** Passes whose results are those of the whole vectors. */
export class DistributedPasses extends FieldPasses {
  constructor(
    heap: Heap,
    fieldCount: number,
    inverseMass: Float64Array,
    private readonly distribution: Distribution,
  ) {
    super(heap, fieldCount, inverseMass);
  }

  override product(field: number, a: Float64Array, b: Float64Array): number {
    return this.distribution.sum([a, b], () => super.product(field, a, b));
  }

  override range(field: number, x: Float64Array): [low: number, high: number] {
    const { distribution } = this;
    const own = (neutral: number): number[] => distribution.withoutCopies([x], () => super.range(field, x), neutral);
    return [distribution.ranks.min(own(Infinity)[0]), distribution.ranks.max(own(-Infinity)[1])];
  }
}
