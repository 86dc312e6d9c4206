import type { Distribution } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import type { VectorSpace } from '../../vector-space.ts';
import type { LinearOperator } from '../operator.ts';
import { coarseBasis } from '../schwarz/coarse-space.ts';
import { LocalSolves } from '../schwarz/local-solves.ts';
import { cover, isSymmetricMethod, type SchwarzOptions, TwoLevel, UNKNOWNS_PER_SUBDOMAIN } from '../schwarz/schwarz.ts';
import { indexRange } from '../sparse/algebra.ts';
import type { Traits } from '../sparse/traits.ts';
import { DistributedCoarseSolve } from './coarse-solve.ts';

/** Every rank factors the coarse matrix, so beyond this many patches in all, a subdomain gets fewer. */
const MOST_PATCHES = 20_000;

/** Two-level Schwarz in which each rank grows subdomains from its own unknowns, and shares them among its threads. */
export class DistributedSchwarz extends TwoLevel {
  private readonly parts: [LocalSolves, DistributedCoarseSolve];

  /** It needs an `update` before it is applied. */
  constructor(
    matrix: SparseMatrix,
    space: VectorSpace,
    operator: LinearOperator,
    private readonly distribution: Distribution,
    options: SchwarzOptions,
  ) {
    const { team } = space;
    const { ranks, halo } = distribution;
    const own = indexRange(0, matrix.rowCount).filter((row) => distribution.owns(row));
    const count = options.subdomains
      ? Math.ceil(options.subdomains / ranks.count)
      : Math.max(2, Math.round(own.length / UNKNOWNS_PER_SUBDOMAIN));
    const { subdomains, patches } = cover(matrix, own, count, options, {
      mostPatches: Math.floor(MOST_PATCHES / ranks.sum(count)),
      addOthers: (totals) => halo.accumulate(totals),
    });
    const local = new LocalSolves(matrix, subdomains, team, isSymmetricMethod(options));
    const basis = coarseBasis(team.heap, matrix, patches, options);
    const coarse = new DistributedCoarseSolve(matrix, basis, team, distribution);
    const solveAll: LinearOperator['apply'] = (out, residual) => {
      local.apply(out, residual);
      halo.accumulate(out);
    };
    super(space, operator, { apply: solveAll }, coarse);
    this.parts = [local, coarse];
  }

  update(values: Float64Array, traits: Traits, nullVectors: readonly Float64Array[]): void {
    const [local, coarse] = this.parts;
    const { ranks } = this.distribution;
    ranks.attempt(() => local.update(values, traits));
    coarse.nullVectors = nullVectors;
    coarse.update(values, { symmetric: ranks.every(traits.symmetric) });
  }

  override release(): void {
    for (const part of this.parts) part.release();
    super.release();
  }
}
