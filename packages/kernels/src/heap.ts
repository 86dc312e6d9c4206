import { NumericalError } from '@partita/diagnostics';
import { freshMemory, HUGE_PAGE } from './fresh-memory.ts';

/** A compiled AssemblyScript module, as the build embeds it. */
export interface KernelModule<Kernels> {
  readonly base64: string;
  /** Never set: it carries the signatures of the module's functions. */
  readonly signatures?: Kernels;
}

const PAGE = 65536;
const MOST_PAGES = 65536;
/** Blocks start on cache lines, so that two threads never write to the same line from different blocks. */
const LINE = 64;
/** Kernels may read this far beyond an array. */
const READ_AHEAD = 16384;
/** The first page holds the modules' static data, and in its last word the number of lines in use. */
const USED_LINES_ADDRESS = PAGE - 4;
/** Before that lies a random number that tells one memory from another. */
const IDENTITY_ADDRESS = PAGE - 16;

const compiled = new WeakMap<object, WebAssembly.Module>();

function decode(base64: string): Uint8Array<ArrayBuffer> {
  if (typeof Buffer !== 'undefined') return Buffer.from(base64, 'base64');
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}

/**
 * A WebAssembly memory of up to 4 GiB, with an allocator. Kernels take the `byteOffset` of its arrays as pointers.
 *
 * The memory is shared, so arrays stay valid when it grows, and reach another thread without a copy. That thread wraps
 * the same `memory` in a `Heap` of its own: fresh space is claimed atomically, and each thread reuses what it released.
 */
export class Heap {
  private readonly usedLines: Int32Array;
  private readonly identity: number;
  private readonly instances = new Map<object, unknown>();
  /** Released blocks in order of address, with no two adjacent. */
  private readonly gaps: { start: number; end: number }[] = [];
  private readonly blockEnds = new Map<number, number>();

  constructor(readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true })) {
    this.usedLines = new Int32Array(memory.buffer, USED_LINES_ADDRESS, 1);
    const identity = new Float64Array(memory.buffer, IDENTITY_ADDRESS, 1);
    identity[0] ||= 1 + Math.random();
    this.identity = identity[0];
  }

  /** The functions of `module`, working on this memory. */
  load<Kernels>(module: KernelModule<Kernels>): Kernels {
    if (!this.instances.has(module)) {
      const code = compiled.get(module) ?? new WebAssembly.Module(decode(module.base64));
      compiled.set(module, code);
      this.instances.set(module, new WebAssembly.Instance(code, { env: { memory: this.memory } }).exports);
    }
    return this.instances.get(module) as Kernels;
  }

  /** A new array of zeros, or a copy of the given values. */
  float64(contents: number | ArrayLike<number>): Float64Array {
    return this.allocate(Float64Array, contents);
  }

  int32(contents: number | ArrayLike<number>): Int32Array {
    return this.allocate(Int32Array, contents);
  }

  /** Gives back arrays that this `Heap` object allocated. They must not be used afterwards. */
  release(...arrays: ArrayBufferView[]): void {
    for (const { byteOffset: start } of arrays) {
      const end = this.blockEnds.get(start);
      if (end === undefined) throw new Error('released an array that is not allocated on this heap');
      this.blockEnds.delete(start);
      const after = this.gaps.findLastIndex((gap) => gap.start < start) + 1;
      const first = this.gaps[after - 1]?.end === start ? after - 1 : after;
      const last = this.gaps[after]?.start === end ? after + 1 : after;
      const merged = {
        start: first < after ? this.gaps[first].start : start,
        end: last > after ? this.gaps[after].end : end,
      };
      this.gaps.splice(first, last - first, merged);
    }
  }

  /** Whether `array` lies in this memory; a kernel would read the wrong numbers from any other. */
  holds(array: ArrayBufferView): boolean {
    if (array.buffer === this.memory.buffer) return true;
    if (array.buffer instanceof ArrayBuffer || array.buffer.byteLength < PAGE) return false;
    // Growth and messages give one memory several buffer objects.
    return new Float64Array(array.buffer, IDENTITY_ADDRESS, 1)[0] === this.identity;
  }

  /** The memory as a buffer of at least `bytes`. Another thread's growth is seen here only after a call of `grow`. */
  buffer(bytes: number): ArrayBufferLike {
    if (this.memory.buffer.byteLength >= bytes) return this.memory.buffer;
    const pages = this.memory.grow(0);
    const needed = Math.ceil(bytes / PAGE);
    // Untouched pages cost nothing, and growing is slow, so take more than is needed.
    if (needed > pages) this.memory.grow(Math.max(needed, Math.min(needed + 256 + (pages >> 2), MOST_PAGES)) - pages);
    return this.memory.buffer;
  }

  private allocate<View extends Float64Array | Float32Array | Int32Array>(
    Type: { new (buffer: ArrayBufferLike, offset: number, length: number): View; BYTES_PER_ELEMENT: number },
    contents: number | ArrayLike<number>,
  ): View {
    const length = typeof contents === 'number' ? contents : contents.length;
    const bytes = Math.max(1, Math.ceil((length * Type.BYTES_PER_ELEMENT) / LINE)) * LINE;
    const reused = this.reuse(bytes);
    const start = reused ?? this.claim(bytes);
    this.blockEnds.set(start, start + bytes);
    const array = new Type(this.buffer(start + bytes + READ_AHEAD), start, length);
    // Shared memory is filled one element at a time, so the widest elements are the fastest.
    if (reused !== undefined) new Float64Array(array.buffer, start, bytes / 8).fill(0);
    if (typeof contents !== 'number') array.set(contents);
    return array;
  }

  private reuse(bytes: number): number | undefined {
    const index = this.gaps.findIndex((gap) => gap.end - gap.start >= bytes);
    if (index < 0) return undefined;
    const gap = this.gaps[index];
    gap.start += bytes;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    return gap.start - bytes;
  }

  private claim(bytes: number): number {
    const limit = (MOST_PAGES - 1) * PAGE;
    const start = bytes < limit ? PAGE + Atomics.add(this.usedLines, 0, bytes / LINE) * LINE : limit;
    if (start < HUGE_PAGE && start + bytes >= HUGE_PAGE) freshMemory.prepare?.(this.memory.buffer, MOST_PAGES * PAGE);
    if (start + bytes <= limit) return start;
    throw new NumericalError(
      'the problem needs more than the 4 GiB that one WebAssembly memory holds; use a coarser mesh',
    );
  }
}
