import { shareVariable } from '@partita/assembly';
import { apply, type Expression, isZero, product, sum, ZERO } from '@partita/formula';
import { shared } from '@partita/kernels';
import type { Piecewise } from '../by-region.ts';
import type { Discretization } from './discretization.ts';

/**
 * Turns a formula given by region into one of the nodes. A node on an interface takes each side's formula by the share
 * of its mass on that side, which keeps integrals exact. The shares that the result uses are appended to `shares`.
 */
export function blend(
  { pieces, pieceOfCell }: Piecewise<Expression>,
  f: number,
  { mass, nodes, measureWithin }: Discretization,
  shares: Float64Array[],
): Expression {
  if (!pieceOfCell) return pieces[0];
  const fieldCount = mass.length / nodes.count;
  const terms = pieces.map((piece, mark) => {
    if (isZero(piece)) return ZERO;
    const parts = measureWithin(pieceOfCell, mark).map((part, node) => part && part / mass[node * fieldCount + f]);
    const share = shareVariable(shares.push(shared(Float64Array, parts)) - 1);
    // Outside its region a formula may be undefined.
    return apply('if', apply('>', share, ZERO), product(share, piece), ZERO);
  });
  return sum(terms);
}
