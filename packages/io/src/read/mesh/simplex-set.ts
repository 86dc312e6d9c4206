import { NumberList } from './draft.ts';
import { emptyChains, hashOf } from './weld.ts';

/** Simplices with the same number of corners, each kept once in whatever order its vertices come. */
export class SimplexSet {
  readonly vertices = new NumberList(Int32Array);
  private readonly first: Int32Array;
  private readonly next = new NumberList(Int32Array);

  constructor(
    private readonly corners: number,
    expected: number,
  ) {
    this.first = emptyChains(2 * expected);
  }

  get size(): number {
    return this.next.length;
  }

  /** The index of the simplex, which is added if it is new; -1 for a collapsed one, with a vertex twice. */
  add(simplex: readonly number[]): number {
    const { corners, vertices, first, next } = this;
    let hash = 0;
    for (let k = 0; k < corners; k++) {
      if (simplex.indexOf(simplex[k]) < k) return -1;
      hash = (hash + hashOf(simplex[k], 0, 0)) & (first.length - 1);
    }
    for (let other = first[hash]; other >= 0; other = next.values[other]) {
      let shared = 0;
      while (shared < corners && simplex.includes(vertices.values[corners * other + shared])) shared++;
      if (shared === corners) return other;
    }
    for (let k = 0; k < corners; k++) vertices.push(simplex[k]);
    next.push(first[hash]);
    first[hash] = next.length - 1;
    return first[hash];
  }
}
