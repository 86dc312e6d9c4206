/** Automatic steps move between neighbouring rungs of their ladder, and estimate the error with one more. */
const CAPACITY = 4;

/** Keeps the factorizations for the most recently used values of gamma. */
export class FactorCache<Factor> {
  private readonly entries: { gamma: number; factor: Factor }[] = [];

  constructor(
    private readonly create: () => Factor,
    private readonly refactor: (factor: Factor, gamma: number) => void,
  ) {}

  get(gamma: number): Factor {
    const { entries } = this;
    if (entries[0]?.gamma === gamma) return entries[0].factor;
    const found = entries.findIndex((entry) => entry.gamma === gamma);
    const isFull = entries.length === CAPACITY;
    const [entry] = found >= 0 || isFull ? entries.splice(found, 1) : [{ gamma, factor: this.create() }];
    entries.unshift(entry);
    if (found < 0) {
      entry.gamma = Number.NaN; // A factorization that fails must not be found again.
      this.refactor(entry.factor, gamma);
      entry.gamma = gamma;
    }
    return entry.factor;
  }
}
