import type { Heap } from './heap.ts';

/** Arrays on a heap that are released together. */
export class Scratch {
  private readonly arrays: ArrayBufferView[] = [];

  constructor(readonly heap: Heap) {}

  int32(contents: number | ArrayLike<number>): Int32Array {
    return this.keep(this.heap.int32(contents));
  }

  float64(contents: number | ArrayLike<number>): Float64Array {
    return this.keep(this.heap.float64(contents));
  }

  /** The address of the array, or of a copy if it lies outside the heap. */
  addressOf(array: Int32Array | Float64Array): number {
    if (this.heap.holds(array)) return array.byteOffset;
    return (array instanceof Int32Array ? this.int32(array) : this.float64(array)).byteOffset;
  }

  release(): void {
    this.heap.release(...this.arrays.splice(0));
  }

  private keep<View extends ArrayBufferView>(array: View): View {
    this.arrays.push(array);
    return array;
  }
}

export function withScratch<Result>(heap: Heap, action: (scratch: Scratch) => Result): Result {
  const scratch = new Scratch(heap);
  try {
    return action(scratch);
  } finally {
    scratch.release();
  }
}
