import { constant, product } from '@partita/formula';
import { cellCount } from '@partita/mesh';
import { Assembler } from './assemblers/assembler.ts';
import { type Piece, piecesOf } from './assemblers/pieces.ts';
import { range } from './elements/lagrange.ts';
import type { Form } from './integrals.ts';
import type { FormSpace } from './space/form-space.ts';

/** Neumaier's (1974) summation, whose error does not grow with the number of terms. */
function compensatedSum(values: Float64Array): number {
  let sum = 0;
  let lost = 0;
  for (let i = 0; i < values.length; i++) {
    const next = sum + values[i];
    lost += Math.abs(sum) >= Math.abs(values[i]) ? sum - next + values[i] : values[i] - next + sum;
    sum = next;
  }
  return sum + lost;
}

/** A form without test functions: a number. */
export class Functional {
  private readonly assembler: Assembler;

  constructor(
    private readonly space: FormSpace,
    form: Form | { readonly pieces: readonly Piece[] },
  ) {
    const pieces = typeof form === 'object' && 'pieces' in form ? form.pieces : piecesOf(space, form, false);
    const parts = pieces.map((piece) => ({
      ...piece,
      terms: [{ coefficient: product(constant(1 / piece.batch.sideCount), piece.integrand), factors: [] }],
    }));
    this.assembler = new Assembler(space, parts, (access) =>
      range(access.batch.sideCount).map((side) => access.node(space.nodes(0), side, 0)),
    );
  }

  /** The value at the unknowns `x` and their `rate`, which are on the team's heap and default to zero. */
  value(x?: Float64Array, rate?: Float64Array): number {
    return this.withShares(x, rate, compensatedSum);
  }

  /** Each cell's share of the value. A facet between two cells gives half to each. */
  byCell(x?: Float64Array, rate?: Float64Array): Float64Array {
    return this.withShares(x, rate, (shares) => shares.slice());
  }

  release(): void {
    this.assembler.release();
  }

  private withShares<Result>(
    x: Float64Array | undefined,
    rate: Float64Array | undefined,
    use: (shares: Float64Array) => Result,
  ): Result {
    const { team, mesh } = this.space;
    const shares = team.heap.float64(cellCount(mesh));
    this.assembler.run(shares, x, rate);
    const result = use(shares);
    team.heap.release(shares);
    return result;
  }
}
