import { type Kernels, module } from '../generated/audits.ts';
import type { Heap } from './heap.ts';

/** Passes over vectors on a heap, in which `fieldCount` fields take turns. */
export class FieldPasses {
  private readonly kernels: Kernels;

  constructor(
    heap: Heap,
    private readonly fieldCount: number,
    private readonly inverseMass: Float64Array,
  ) {
    this.kernels = heap.load(module);
  }

  /** The integral of a b for one field, over the entries that are not prescribed. */
  product(field: number, a: Float64Array, b: Float64Array): number {
    return this.kernels.massProduct(
      a.length,
      field,
      this.fieldCount,
      this.inverseMass.byteOffset,
      a.byteOffset,
      b.byteOffset,
    );
  }

  range(field: number, x: Float64Array): [low: number, high: number] {
    const end = (sign: number): number =>
      sign * this.kernels.highest(x.length, field, this.fieldCount, sign, x.byteOffset);
    return [end(-1), end(1)];
  }

  /** Takes from each entry of `x` the number between dt a and dt b that is nearest to it. */
  shrink(x: Float64Array, dt: number, a: Float64Array, b: Float64Array): void {
    this.kernels.shrinkBy(x.length, x.byteOffset, dt, a.byteOffset, b.byteOffset);
  }

  /** Sets `out` to x / divisor where the divisor exceeds `least`, and elsewhere to zero. */
  divide(out: Float64Array, x: Float64Array, divisor: Float64Array, least: number): void {
    this.kernels.quotients(x.length, out.byteOffset, x.byteOffset, divisor.byteOffset, least);
  }
}
