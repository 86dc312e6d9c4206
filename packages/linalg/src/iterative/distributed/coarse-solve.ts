import { type Distribution, Halo, type Note, type Team } from '@partita/parallel';
import { diagonalOf, type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import { CoarseSolve, type Factors } from '../schwarz/coarse-space.ts';
import { fromTriplets, indexRange, rowsOf } from '../sparse/algebra.ts';
import { Dissection, ownerOf } from './dissection.ts';
import { withSprings } from './springs.ts';

/**
 * Dissection cannot pivot across ranks, and a part of a saddle-point matrix may be singular. Springs this weak on its
 * constraints make it quasi-definite, so that any order of elimination works (Vanderbei 1995).
 */
const CONSTRAINT_SPRING = 1e-8;

/** The coarse functions that reach this rank's entries, from the `own` ones of all ranks, with their numbers. */
function pooledBasis(own: SparseMatrix, { ranks, halo }: Distribution): { basis: SparseMatrix; numbers: Int32Array } {
  const { rowCount, columns, values } = own;
  const ownCount = values.some(Boolean) ? own.columnCount : 0;
  const ownNumbers = indexRange(0, ownCount).map((column) => column * ranks.count + ranks.index);
  const notes: Note<[number: number, value: number]>[] = [];
  rowsOf(own).forEach((row, k) => {
    if (values[k] !== 0) notes.push([row, [ownNumbers[columns[k]], values[k]]]);
  });
  const all = halo.pool(notes, rowCount);
  const numbers = Int32Array.from(new Set([...ownNumbers, ...all.map(([, [number]]) => number)]));
  const columnOf = new Map(Array.from(numbers, (number, column) => [number, column]));
  const basis = fromTriplets(rowCount, Math.max(1, numbers.length), {
    rows: all.map(([row]) => row),
    columns: all.map(([, [number]]) => columnOf.get(number) as number),
    values: all.map(([, [, value]]) => value),
  });
  return { basis, numbers };
}

/** Each rank projects its own rows, and all solve with the sum together. None holds the whole coarse problem. */
export class DistributedCoarseSolve extends CoarseSolve {
  private readonly numbers: Int32Array;
  private readonly coarseHalo: Halo;

  constructor(
    ownBasis: SparseMatrix,
    team: Team,
    private readonly distribution: Distribution,
  ) {
    const { basis, numbers } = pooledBasis(ownBasis, distribution);
    super(basis, team);
    const { ranks } = distribution;
    const owners = numbers.map((number) => ownerOf(number, ranks));
    [this.numbers, this.coarseHalo] = [numbers, new Halo(ranks, numbers, owners)];
  }

  override update(matrix: SparseMatrix, symmetric: boolean): void {
    const diagonal = diagonalOf(matrix);
    const constraints = indexRange(0, matrix.rowCount).filter((row) => diagonal[row] === 0);
    const held = withSprings(matrix, constraints, CONSTRAINT_SPRING);
    const ownRows = held.values.slice();
    for (const row of this.distribution.copies) ownRows.fill(0, held.rowStarts[row], held.rowStarts[row + 1]);
    super.update(withValues(held, ownRows), symmetric);
  }

  protected override factor(share: SparseMatrix, symmetric: boolean): Factors {
    const { coarseHalo } = this;
    const dissection = new Dissection(share, this.numbers, symmetric, this.distribution.ranks, this.team);
    return {
      apply(x, b) {
        coarseHalo.collect(b);
        dissection.apply(x, b);
        coarseHalo.refresh(x);
      },
      release: () => dissection.release(),
    };
  }

  protected override restrict(residual: Float64Array): void {
    this.distribution.withoutCopies([residual], () => super.restrict(residual));
  }
}
