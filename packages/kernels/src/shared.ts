import { freshMemory, HUGE_PAGE } from './fresh-memory.ts';

type SharableArray = Float64Array | Int32Array | Uint8Array;

/**
 * An array of zeros, or a copy of the given values, that reaches workers without being copied again. Unlike an array on
 * the team's heap it is garbage collected and does not count towards the heap's 4 GiB, but kernels cannot read it.
 */
export function shared<View extends SharableArray>(
  Type: { new (buffer: SharedArrayBuffer): View; BYTES_PER_ELEMENT: number },
  contents: number | ArrayLike<number>,
): View {
  const length = typeof contents === 'number' ? contents : contents.length;
  const array = new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
  if (array.byteLength >= 2 * HUGE_PAGE) freshMemory.prepare?.(array.buffer, array.byteLength);
  if (typeof contents !== 'number') array.set(contents);
  return array;
}

const sharedCopies = new WeakMap<SharableArray, SharableArray>();

/** An array that never changes, in shared memory: itself, or one copy however often it is asked for. */
export function toShared<View extends SharableArray>(array: View): View {
  if (!(array.buffer instanceof ArrayBuffer)) return array;
  const copy = sharedCopies.get(array) ?? shared(array.constructor as Float64ArrayConstructor, array);
  sharedCopies.set(array, copy);
  return copy as View;
}
