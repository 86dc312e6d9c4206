import { frontalKernels, type Scratch, withScratch } from '@partita/kernels';
import { defineJob, type Member } from '@partita/parallel';
import { DONE, SegmentStore } from './segment-store.ts';
import { type Segment, schedule } from './segments.ts';

interface FrontalInput {
  /** The address of the kernels' `Problem`. */
  readonly problem: number;
  readonly size: number;
  readonly lanes: number;
  /** The address of the vector of substitution. */
  readonly x: number;
  readonly segments: readonly Segment[];
  /** The first column of each segment, and the end of the last. */
  readonly edges: readonly number[];
  /** For each segment, `DONE` or a row that has no pivot. */
  readonly outcomes: Int32Array;
  /** For each triangle, the address of the place in the vector of each row or column. */
  readonly slots: readonly number[];
}

export interface FrontalCrew {
  /** Takes the address of `size` integers of scratch for each triangle. */
  factor(positions: number): void;
  substitute(): void;
  /** Gathers from one vector, substitutes, and scatters into another. All are addresses: see `Routes`. */
  solve(from: number, to: number, slots: number, places: number, scales: number, targets: number): void;
  release(): void;
}

/** Factorization and substitution, level by level, with each segment always on the same member. */
export const frontalJob = defineJob('linalg/frontal', (input: FrontalInput, member: Member): FrontalCrew => {
  const { problem, size, lanes, x, segments, edges, outcomes, slots } = input;
  const { heap } = member;
  const kernels = heap.load(frontalKernels);
  const [forward, backward] =
    lanes === 2 ? [kernels.forward2, kernels.backward2] : [kernels.forward1, kernels.backward1];
  const levels = schedule(segments, member.index, member.count);
  const owned = levels.flatMap(({ own }) => own);
  const stores: SegmentStore[] = [];
  for (const index of owned) stores[index] = new SegmentStore(heap, problem, index, segments[index], slots.length);

  const factor = (scratch: Scratch, positions: readonly number[]): void => {
    const maps = scratch.int32(2 * size + 1);
    for (const { all, own } of levels) {
      for (const index of own) outcomes[index] = stores[index].factor(maps, scratch);
      member.barrier();
      if (all.some((index) => outcomes[index] !== DONE)) return;
    }
    for (const index of owned) {
      for (const [upper, address] of positions.entries())
        kernels.placePivots(problem, index, upper === 1, address, slots[upper]);
    }
    member.barrier();
    const zeros = scratch.int32(size);
    for (const index of owned) stores[index].link(positions, zeros);
  };

  const substitute = (): void => {
    for (const { all, own } of levels) {
      for (const index of own) {
        stores[index].clearBoundaries();
        forward(problem, index);
      }
      member.barrier();
      if (member.index === 0) for (const index of all) kernels.pushBoundary(problem, index);
      member.barrier();
    }
    for (let level = levels.length - 1; level >= 0; level--) {
      // The segment that went last is the likeliest to be in the cache.
      for (const index of levels[level].own.toReversed()) {
        kernels.pullBoundary(problem, index);
        backward(problem, index);
      }
      if (level > 0) member.barrier();
    }
  };

  return {
    factor: (start) =>
      withScratch(heap, (scratch) =>
        factor(
          scratch,
          slots.map((_, upper) => start + 4 * size * upper),
        ),
      ),
    substitute,
    solve(from, to, slots, places, scales, targets) {
      for (const index of owned) {
        const [first, count] = [edges[index], edges[index + 1] - edges[index]];
        kernels.gather(lanes, count, x, slots + 4 * first, from, places + 4 * first, scales + 8 * first);
      }
      substitute();
      for (const index of owned) {
        const [first, count] = [edges[index], edges[index + 1] - edges[index]];
        kernels.scatter(lanes, count, x + 8 * lanes * first, to, targets + 4 * first);
      }
    },
    release() {
      for (const index of owned) stores[index].release();
    },
  };
});
