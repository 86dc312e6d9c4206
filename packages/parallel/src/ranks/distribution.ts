import { Halo } from './halo.ts';
import type { Ranks } from './ranks.ts';

/**
 * How a vector lies on the ranks. Each entry has one owner, and its neighbours hold copies, on which they do the same
 * arithmetic. So only an operator that couples entries needs an exchange, and only a reduction must tell copies apart.
 */
export class Distribution {
  /** The entries here that other ranks own, ascending. */
  readonly copies: Int32Array;
  private readonly stashes: Float64Array[] = [];
  private fromOwners?: Halo;

  /** For each entry here, `numbers` has its number in the whole vector of `total` entries, and `owners` its rank. */
  constructor(
    readonly ranks: Ranks,
    readonly numbers: Int32Array,
    readonly owners: Int32Array,
    readonly total: number,
  ) {
    this.copies = owners.map((_, entry) => entry).filter((entry) => !this.owns(entry));
  }

  /** All ranks must first ask for it at the same point. */
  get halo(): Halo {
    this.fromOwners ??= new Halo(this.ranks, this.numbers, this.owners);
    return this.fromOwners;
  }

  owns(entry: number): boolean {
    return this.owners[entry] === this.ranks.index;
  }

  /** Runs `reduce` while the copies in `vectors` are `neutral`, so that a loop over all entries counts each once. */
  withoutCopies<Value>(vectors: readonly Float64Array[], reduce: () => Value, neutral = 0): Value {
    const { copies, stashes } = this;
    const distinct = vectors.filter((vector, i) => vectors.indexOf(vector) === i);
    distinct.forEach((vector, k) => {
      stashes[k] ??= new Float64Array(copies.length);
      const stash = stashes[k];
      for (let i = 0; i < copies.length; i++) stash[i] = vector[copies[i]];
      for (let i = 0; i < copies.length; i++) vector[copies[i]] = neutral;
    });
    try {
      return reduce();
    } finally {
      for (let k = distinct.length - 1; k >= 0; k--) {
        const [vector, stash] = [distinct[k], stashes[k]];
        for (let i = 0; i < copies.length; i++) vector[copies[i]] = stash[i];
      }
    }
  }

  /** Completes a sum over the entries of `vectors`, to which zeros add nothing. */
  sum(vectors: readonly Float64Array[], local: () => number): number {
    return this.ranks.sum(this.withoutCopies(vectors, local));
  }
}
