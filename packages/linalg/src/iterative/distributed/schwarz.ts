import type { Distribution, Ranks } from '@partita/parallel';
import { type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import type { VectorSpace } from '../../vector-space.ts';
import type { LinearOperator } from '../operator.ts';
import { coarseBasis } from '../schwarz/coarse-space.ts';
import { LocalSolves } from '../schwarz/local-solves.ts';
import { cover, isSymmetricMethod, type SchwarzOptions, TwoLevel, UNKNOWNS_PER_SUBDOMAIN } from '../schwarz/schwarz.ts';
import { modesOf } from '../solver/hints.ts';
import { indexRange } from '../sparse/algebra.ts';
import type { Traits } from '../sparse/traits.ts';
import { DistributedCoarseSolve } from './coarse-solve.ts';
import { withSprings } from './springs.ts';

/** The cuts of the coarse problem are dense, so subdomains get fewer patches if the widest would have more unknowns. */
const WIDEST_CUT = 1000;

/** In all subdomains together. */
function mostPatches(options: SchwarzOptions, ranks: Ranks): number {
  const { dimension = 3 } = options;
  const modes = ranks.max(modesOf(options)?.length ?? 1);
  return (WIDEST_CUT / modes) ** (dimension / (dimension - 1));
}

/** Two-level Schwarz in which each rank grows subdomains from its own unknowns, and shares them among its threads. */
export class DistributedSchwarz extends TwoLevel {
  private readonly parts: [LocalSolves, DistributedCoarseSolve];

  /** It needs an `update` before it is applied. */
  constructor(
    private readonly matrix: SparseMatrix,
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
      mostPatches: Math.floor(mostPatches(options, ranks) / ranks.sum(count)),
      addOthers: (totals) => halo.accumulate(totals),
    });
    const local = new LocalSolves(matrix, subdomains, team, isSymmetricMethod(options));
    const basis = coarseBasis(team.heap, matrix, patches, options);
    const coarse = new DistributedCoarseSolve(basis, team, distribution);
    const solveAll: LinearOperator['apply'] = (out, residual) => {
      ranks.attempt(() => local.apply(out, residual));
      halo.accumulate(out);
    };
    super(space, operator, { apply: solveAll }, coarse);
    this.parts = [local, coarse];
  }

  /** `anchors` has an entry of each constant that the matrix leaves free. Its parts are factored with springs there. */
  update(values: Float64Array, traits: Traits, anchors: Int32Array): void {
    const [local, coarse] = this.parts;
    const { ranks } = this.distribution;
    const held = withSprings(withValues(this.matrix, values), anchors);
    ranks.attempt(() => local.update(held.values, traits));
    coarse.update(held, ranks.every(traits.symmetric));
    ranks.agree();
  }

  override release(): void {
    for (const part of this.parts) part.release();
    super.release();
  }
}
