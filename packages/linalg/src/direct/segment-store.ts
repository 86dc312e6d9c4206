import { frontalKernels, type Heap, Scratch, withScratch } from '@partita/kernels';
import type { Segment } from './segments.ts';

/** The outcomes of a factorization, besides a row that has no pivot. */
export const DONE = -1;
const OUT_OF_SPACE = -2;

/** Delayed pivots enlarge an LU factor beyond its analysis. It starts with this much room, and grows when it must. */
const FIRST_SLACK = 1.15;
const GROWTH = 1.5;

/** One segment's part of the factor, in the hands of the thread that owns it. */
export class SegmentStore {
  private readonly kernels;
  private readonly storage: Scratch;
  private readonly standIns: Scratch;
  private slack: number;
  /** In units of 8 bytes: the panels, lists and pivots of a triangle, and the work space. */
  private lengths: number[] = [];
  private triangles: Float64Array[] = [];
  private boundaries: Float64Array[] = [];
  private boundaryRoom = 0;

  constructor(
    private readonly heap: Heap,
    /** The address of the kernels' `Problem`. */
    private readonly problem: number,
    private readonly index: number,
    private readonly segment: Segment,
    private readonly triangleCount: number,
  ) {
    this.kernels = heap.load(frontalKernels);
    this.storage = new Scratch(heap);
    this.standIns = new Scratch(heap);
    this.slack = triangleCount === 1 ? 1 : FIRST_SLACK;
  }

  /** Leaves the contributions to later segments in `kept`. `maps` has two integers for each unknown, and one more. */
  factor(maps: Int32Array, kept: Scratch): number {
    for (;;) {
      if (this.triangles.length === 0) this.allocate();
      const outcome = withScratch(this.heap, (scratch) => this.attempt(scratch.float64(this.lengths[3]), maps, kept));
      if (outcome !== OUT_OF_SPACE) return outcome;
      this.slack *= GROWTH;
      this.release();
    }
  }

  /** Makes the triangles ready for substitution, given for each where its labels lie in the vector. */
  link(positions: readonly number[], zeros: Int32Array): void {
    const room = this.boundaryRoom;
    this.standIns.release();
    this.boundaries = positions.map((address, upper) => {
      const boundary = this.standIns.float64(3 * room);
      this.kernels.linkLists(
        this.problem,
        this.index,
        upper === 1,
        address,
        boundary.byteOffset,
        room,
        zeros.byteOffset,
      );
      return boundary.subarray(0, 2 * room);
    });
  }

  clearBoundaries(): void {
    for (const boundary of this.boundaries) boundary.fill(0);
  }

  release(): void {
    this.triangles = [];
    this.storage.release();
    this.standIns.release();
  }

  private allocate(): void {
    const { first, end } = this.segment;
    this.lengths = withScratch(this.heap, (scratch) => {
      const [sizes, stack] = [4, end - first + 1].map((length) => scratch.float64(length));
      this.kernels.measure(this.problem, first, end, sizes.byteOffset, stack.byteOffset);
      return Array.from(sizes, (bytes) => 2 * Math.ceil((this.slack * (bytes + 64)) / 16));
    });
    const [panels, lists, pivots] = this.lengths;
    this.triangles = Array.from({ length: this.triangleCount }, () => this.storage.float64(panels + lists + pivots));
  }

  private attempt(work: Float64Array, maps: Int32Array, kept: Scratch): number {
    const { kernels, problem, index, lengths } = this;
    const { first, end } = this.segment;
    this.triangles.forEach(({ byteOffset: panels, byteLength }, upper) => {
      const lists = panels + 8 * lengths[0];
      kernels.provide(
        problem,
        index,
        upper === 1,
        first,
        end,
        panels,
        lists,
        lists + 8 * lengths[1],
        panels + byteLength,
      );
    });
    const outcome = kernels.factorize(
      problem,
      index,
      work.byteOffset,
      work.byteOffset + work.byteLength,
      maps.byteOffset,
    );
    if (outcome !== DONE) return outcome;
    const bytes = maps[0] >>> 0;
    this.boundaryRoom =
      1 + kernels.keepContributions(problem, index, work.byteOffset, bytes, kept.float64(bytes / 8).byteOffset);
    return DONE;
  }
}
