import type { Analysis } from './analysis.ts';

/** A run of supernodes that one thread factors and stores. It needs only the results of segments of lower levels. */
export interface Segment {
  readonly first: number;
  readonly end: number;
  readonly level: number;
  readonly cost: number;
}

/** In multiplications. A smaller factorization takes a few milliseconds, and is not worth sharing. */
const LEAST_SHARED_COST = 3e7;
/** Assembling an entry of a front takes about as long as this many multiplications. */
const ASSEMBLY_COST = 24;
/** Subtrees are split while they have more than this share of the cost, into branches with at least the second. */
const LARGEST_SHARE = 1 / 12;
const LEAST_SHARE = 1 / 200;

export function wholeTree({ parents }: Analysis): Segment[] {
  return [{ first: 0, end: parents.length, level: 0, cost: 1 }];
}

/** Cuts the postorder where the tree branches. The cuts fix the order of sums, so they must not depend on the team. */
export function cutTree(analysis: Analysis): Segment[] {
  const { parents, firstColumns, belowStarts } = analysis;
  const count = parents.length;
  const costBefore = new Float64Array(count + 1);
  const subtreeStarts = new Int32Array(count + 1);
  for (let s = 0; s < count; s++) subtreeStarts[s] = s;
  for (let s = 0; s < count; s++) {
    const width = firstColumns[s + 1] - firstColumns[s];
    const height = belowStarts[s + 1] - belowStarts[s];
    costBefore[s + 1] =
      costBefore[s] + width * (height * (height + width) + width ** 2 / 3) + ASSEMBLY_COST * (width + height) ** 2;
    subtreeStarts[parents[s]] = Math.min(subtreeStarts[parents[s]], subtreeStarts[s]);
  }
  const total = costBefore[count];
  if (total < LEAST_SHARED_COST) return wholeTree(analysis);

  const shareOf = (s: number): number => (s === count ? 1 : (costBefore[s + 1] - costBefore[subtreeStarts[s]]) / total);
  const branches = new Map<number, number[]>();
  for (let s = 0; s < count; s++) {
    if (shareOf(s) >= LEAST_SHARE && shareOf(parents[s]) > LARGEST_SHARE)
      branches.set(parents[s], [...(branches.get(parents[s]) ?? []), s]);
  }
  const cuts = [...branches.values()].flatMap((roots) => (roots.length > 1 ? roots.map((root) => root + 1) : []));
  const ends = [...new Set([...cuts, count])].sort((a, b) => a - b);

  const levels = ends.map(() => 0);
  return ends.map((end, index) => {
    const first = ends[index - 1] ?? 0;
    for (let s = first; s < end; s++) {
      if (parents[s] < end || parents[s] === count) continue;
      const later = ends.findIndex((other) => parents[s] < other);
      levels[later] = Math.max(levels[later], levels[index] + 1);
    }
    return { first, end, level: levels[index], cost: costBefore[end] - costBefore[first] };
  });
}

/** For each level, the indices of its segments and of those that fall to one member: the largest goes first to the least busy. */
export function schedule(
  segments: readonly Segment[],
  member: number,
  members: number,
): { all: number[]; own: number[] }[] {
  return Array.from({ length: 1 + Math.max(...segments.map(({ level }) => level)) }, (_, level) => {
    const all = [...segments.keys()].filter((index) => segments[index].level === level);
    const loads = new Array<number>(members).fill(0);
    const own = all
      .toSorted((a, b) => segments[b].cost - segments[a].cost)
      .filter((index) => {
        const taker = loads.indexOf(Math.min(...loads));
        loads[taker] += segments[index].cost;
        return taker === member;
      });
    return { all, own };
  });
}
