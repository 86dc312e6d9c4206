import { pinned, type Ranks, type Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import { factorPart } from '../schwarz/singular-part.ts';
import { Factorization } from '../solver/factorization.ts';
import { fromTriplets, indexRange, rowsOf, submatrix, sumOf, transpose } from '../sparse/algebra.ts';
import { traitsOf } from '../sparse/traits.ts';

/** One term of a matrix that is the sum of many, on those unknowns that it touches. */
export interface Summand {
  /** The numbers of its unknowns in the whole matrix. */
  readonly numbers: Int32Array;
  /** For each, the highest rank that has a term with it; infinite until the term of its owner is in the sum. */
  readonly lastRanks: Float64Array;
  readonly matrix: SparseMatrix;
}

function subtractProduct(out: Float64Array, { rowStarts, columns, values }: SparseMatrix, x: Float64Array): void {
  for (let row = 0; row < out.length; row++) {
    let sum = 0;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) sum += values[k] * x[columns[k]];
    out[row] -= sum;
  }
}

/** Sets `out` to a row of the matrix, with its zeros. */
function readRow(out: Float64Array, { rowStarts, columns, values }: SparseMatrix, row: number): void {
  out.fill(0);
  for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) out[columns[k]] = values[k];
}

/** The terms of some consecutive ranks, added up. The inner unknowns, which no other rank has, come first. */
interface Sum extends Summand {
  readonly innerCount: number;
  /** Where the unknowns of each summand lie in it. */
  readonly places: readonly Int32Array[];
}

/** `endRank` is the one after the last of the summands' ranks. */
export function addUp(summands: readonly Summand[], endRank: number): Sum {
  const lastRanks = new Map<number, number>();
  for (const summand of summands) {
    for (const [i, number] of summand.numbers.entries())
      lastRanks.set(number, Math.min(summand.lastRanks[i], lastRanks.get(number) ?? Infinity));
  }
  const inner = [...lastRanks].filter(([, last]) => last < endRank);
  const all = [...inner, ...[...lastRanks].filter(([, last]) => last >= endRank)];
  const placeOf = new Map(all.map(([number], place) => [number, place]));
  const places = summands.map(({ numbers }) => numbers.map((number) => placeOf.get(number) as number));
  const terms = summands.map(({ matrix }, i) => {
    const [rows, columns] = [rowsOf(matrix), matrix.columns].map((own) => own.map((k) => places[i][k]));
    return [1, fromTriplets(all.length, all.length, { rows, columns, values: matrix.values })] as const;
  });
  return {
    numbers: Int32Array.from(all, ([number]) => number),
    lastRanks: Float64Array.from(all, ([, last]) => last),
    matrix: sumOf(...terms),
    innerCount: inner.length,
    places,
  };
}

/** One step of block elimination: that of the inner unknowns of a sum. */
export class Front {
  /** For each summand, its part of the right-hand side before `condense`, and of the solution after `expand`. */
  readonly parts: Float64Array[];
  /** What `condense` leaves of the right-hand side for the outer unknowns. `expand` needs their solution here. */
  readonly outer: Float64Array;
  private readonly places: Sum['places'];
  private readonly all: Float64Array;
  private readonly inner: Float64Array;
  private readonly work: Float64Array;
  /** The block of the inner rows and outer columns, and the one opposite. */
  private readonly inward: SparseMatrix;
  private readonly outward: SparseMatrix;
  private factors?: Factorization;

  /** A breakdown is held back until the next reduction, so that the other ranks still get their messages. */
  constructor(
    { matrix, innerCount, places }: Sum,
    symmetric: boolean,
    private readonly ranks: Ranks,
    team: Team,
  ) {
    const size = matrix.rowCount;
    this.places = places;
    this.parts = places.map(({ length }) => pinned(length));
    [this.all, this.work, this.outer] = [size, innerCount, size - innerCount].map(pinned);
    this.inner = this.all.subarray(0, innerCount);
    const [inside, outside] = [indexRange(0, innerCount), indexRange(innerCount, size)];
    [this.inward, this.outward] = [submatrix(matrix, inside, outside), submatrix(matrix, outside, inside)];
    if (innerCount === 0) return;
    const block = submatrix(matrix, inside);
    ranks.attempt(() => {
      this.factors = factorPart(() => new Factorization(block, team.heap, { ...traitsOf(block, team), symmetric }));
    });
  }

  /** The Schur complement of the sum that it was made from: a term again, and a dense one. */
  remainderOf({ numbers, lastRanks, matrix, innerCount }: Sum): Summand {
    const { inner, outer } = this;
    const size = outer.length;
    const corner = submatrix(matrix, indexRange(innerCount, innerCount + size));
    const [innerColumns, outerColumns] = [this.inward, corner].map(transpose);
    const values = new Float64Array(size * size);
    for (let column = 0; column < size; column++) {
      readRow(inner, innerColumns, column);
      readRow(outer, outerColumns, column);
      this.eliminate();
      for (let row = 0; row < size; row++) values[row * size + column] = outer[row];
    }
    const rowStarts = indexRange(0, size + 1).map((row) => row * size);
    const columns = indexRange(0, size * size).map((k) => k % size);
    return {
      numbers: numbers.slice(innerCount),
      lastRanks: lastRanks.slice(innerCount),
      matrix: { rowCount: size, columnCount: size, rowStarts, columns, values },
    };
  }

  condense(): void {
    const { all, inner, outer } = this;
    all.fill(0);
    this.parts.forEach((part, i) => {
      for (let k = 0, places = this.places[i]; k < part.length; k++) all[places[k]] += part[k];
    });
    outer.set(all.subarray(inner.length));
    if (outer.length > 0) this.eliminate();
  }

  expand(): void {
    const { all, inner, outer } = this;
    subtractProduct(inner, this.inward, outer);
    this.ranks.attempt(() => this.factors?.apply(inner, inner));
    all.set(outer, inner.length);
    this.parts.forEach((part, i) => {
      for (let k = 0, places = this.places[i]; k < part.length; k++) part[k] = all[places[k]];
    });
  }

  release(): void {
    this.factors?.release();
  }

  /** Takes from the outer entries of a column what it costs to clear its inner ones. */
  private eliminate(): void {
    this.ranks.attempt(() => this.factors?.apply(this.work, this.inner));
    subtractProduct(this.outer, this.outward, this.work);
  }
}
