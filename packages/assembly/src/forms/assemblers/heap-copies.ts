import type { DataArray } from '../compiler/access.ts';
import type { FormSpace } from '../space/form-space.ts';

/** Stand-ins on the heap for the arrays that kernels read. */
export class HeapCopies {
  private readonly copies = new Map<DataArray, DataArray>();

  constructor(private readonly space: FormSpace) {}

  /** The array itself, if it is on the heap. */
  of(array: DataArray): DataArray {
    const { heap } = this.space.team;
    if (heap.holds(array)) return array;
    const known = this.copies.get(array);
    if (known) return known;
    const { buffer, byteOffset } = heap.int32(Math.ceil(array.byteLength / 4));
    const copy: DataArray = new (array.constructor as Float64ArrayConstructor)(buffer, byteOffset, array.length);
    copy.set(array);
    this.copies.set(array, copy);
    return copy;
  }

  /** Copies again those that can change: the scalars and the coefficients. */
  refresh(): void {
    if (this.copies.size === 0) return;
    const { scalars, fields } = this.space;
    for (const array of [scalars, ...fields.flatMap(({ values, rates }) => [values, rates])]) {
      if (array) this.copies.get(array)?.set(array);
    }
  }

  release(): void {
    this.space.team.heap.release(...this.copies.values());
    this.copies.clear();
  }
}
