import { constant, product } from '@partita/formula';
import { cellCount } from '@partita/mesh';
import { Assembler, type Part } from './assemblers/assembler.ts';
import { type Piece, piecesOf } from './assemblers/pieces.ts';
import { range } from './elements/lagrange.ts';
import type { Form } from './integrals.ts';
import { type Batch, BLOCK } from './space/batch.ts';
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
  private readonly pieces: readonly Piece[];
  /** It adds up each block of items, which one thread does alone. */
  private blocks?: { readonly assembler: Assembler; readonly sums: Float64Array };
  private cells?: Assembler;

  constructor(
    private readonly space: FormSpace,
    form: Form | { readonly pieces: readonly Piece[] },
  ) {
    this.pieces = typeof form === 'object' && 'pieces' in form ? form.pieces : piecesOf(space, form, false);
  }

  /** The value at the unknowns `x` and their `rate`, which are on the team's heap and default to zero. */
  value(x?: Float64Array, rate?: Float64Array): number {
    const { space, pieces } = this;
    const { part } = space;
    if (part) return part.ranks.sum(compensatedSum(this.byCell(x, rate).filter((_, cell) => part.ownCells[cell])));
    this.blocks ??= {
      assembler: new Assembler(
        space,
        this.parts(() => 1),
        (access) => [access.index(`(item / ${BLOCK}) | 0`)],
      ),
      sums: space.team.heap.float64(
        Math.ceil(pieces.reduce((most, { batch }) => Math.max(most, batch.count), 0) / BLOCK),
      ),
    };
    this.blocks.assembler.run(this.blocks.sums, x, rate);
    return compensatedSum(this.blocks.sums);
  }

  /** Each cell's share of the value. A facet between two cells gives half to each. */
  byCell(x?: Float64Array, rate?: Float64Array): Float64Array {
    const { space } = this;
    this.cells ??= new Assembler(
      space,
      this.parts(({ sideCount }) => 1 / sideCount),
      (access) => range(access.batch.sideCount).map((side) => access.node(space.nodes(0), side, 0)),
    );
    const shares = space.team.heap.float64(cellCount(space.mesh));
    this.cells.run(shares, x, rate);
    const copy = new Float64Array(shares);
    space.team.heap.release(shares);
    return copy;
  }

  release(): void {
    this.cells?.release();
    this.blocks?.assembler.release();
    if (this.blocks) this.space.team.heap.release(this.blocks.sums);
  }

  private parts(share: (batch: Batch) => number): Part[] {
    return this.pieces.map((piece) => ({
      ...piece,
      terms: [{ coefficient: product(constant(share(piece.batch)), piece.integrand), factors: [] }],
    }));
  }
}
