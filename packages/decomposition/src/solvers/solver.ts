/** One operator on one subdomain. Its methods take vectors of the whole system, and touch only the subdomain's entries. */
export interface SubdomainSolver {
  /** Adds factor F_j(t, u) to `out`. */
  addRate(t: number, factor: number, u: Float64Array, out: Float64Array): void;
  /** Adds minus the diagonal of the Jacobian to `out`: the rate at which a spike in one entry decays. */
  addDecayRates(t: number, u: Float64Array, out: Float64Array): void;
  /** Replaces `increment` by the w for which w = increment + gamma (F_j(t, u + w) - F_j(earlier, u)). */
  correct(t: number, gamma: number, earlier: number, u: Float64Array, increment: Float64Array): void;
  /** For a solver whose F_j is the linearization of its operator: takes that at this state. */
  linearize?(t: number, u: Float64Array): void;
  /** Adds the operator minus its linearization to `out`. */
  addRemainder?(t: number, u: Float64Array, out: Float64Array): void;
}
