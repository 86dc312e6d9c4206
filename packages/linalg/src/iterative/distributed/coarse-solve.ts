import type { Distribution, Note, Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import { CoarseSolve } from '../schwarz/coarse-space.ts';
import { fromTriplets, rowsOf } from '../sparse/algebra.ts';

/** The coarse functions of all ranks on this rank's entries, from its `own` ones. They are numbered rank by rank. */
function pooledBasis(own: SparseMatrix, { ranks, halo }: Distribution): SparseMatrix {
  const { rowCount, columns, values } = own;
  const counts = new Float64Array(ranks.count);
  counts[ranks.index] = values.some(Boolean) ? own.columnCount : 0;
  ranks.sumEach(counts);
  const before = (rank: number): number => counts.subarray(0, rank).reduce((sum, count) => sum + count, 0);
  const first = before(ranks.index);
  const notes: Note<[column: number, value: number]>[] = [];
  rowsOf(own).forEach((row, k) => {
    if (values[k] !== 0) notes.push([row, [first + columns[k], values[k]]]);
  });
  const all = halo.pool(notes, rowCount);
  return fromTriplets(rowCount, Math.max(1, before(ranks.count)), {
    rows: all.map(([row]) => row),
    columns: all.map(([, [column]]) => column),
    values: all.map(([, [, value]]) => value),
  });
}

function joined<Values extends Int32Array | Float64Array>(parts: Values[], all: Values): Values {
  let offset = 0;
  for (const part of parts) {
    all.set(part, offset);
    offset += part.length;
  }
  return all;
}

/** Each rank projects its own rows. The coarse problem is small, so all add it up, factor it and solve it. */
export class DistributedCoarseSolve extends CoarseSolve {
  /** The vectors that the matrix annihilates. A spring holds each, which changes no solution but by a multiple of them. */
  nullVectors: readonly Float64Array[] = [];

  constructor(
    matrix: SparseMatrix,
    ownBasis: SparseMatrix,
    team: Team,
    private readonly distribution: Distribution,
  ) {
    super(matrix, pooledBasis(ownBasis, distribution), team);
  }

  protected override project(values: Float64Array, use: (coarse: SparseMatrix) => void): void {
    const { ranks, copies } = this.distribution;
    const { rowStarts } = this.matrix;
    const ownRows = values.slice();
    for (const row of copies) ownRows.fill(0, rowStarts[row], rowStarts[row + 1]);
    super.project(ownRows, (own) => {
      const share = { rows: rowsOf(own), columns: own.columns.slice(), values: own.values.slice() };
      const shares = ranks.broadcast(ranks.gather(share));
      shares.push(...this.nullVectors.map((vector) => this.spring(vector, share)));
      const size = shares.reduce((sum, { rows }) => sum + rows.length, 0);
      const [rows, columns] = (['rows', 'columns'] as const).map((key) =>
        joined(
          shares.map((part) => part[key]),
          new Int32Array(size),
        ),
      );
      const entries = joined(
        shares.map((part) => part.values),
        new Float64Array(size),
      );
      use(fromTriplets(own.rowCount, own.rowCount, { rows, columns, values: entries }));
    });
  }

  protected override restrict(residual: Float64Array): void {
    const { distribution } = this;
    distribution.withoutCopies([residual], () => super.restrict(residual));
    distribution.ranks.sumEach(this.transfer.b);
  }

  /** At the coarse function that is most like the vector, and as stiff as its row. */
  private spring(vector: Float64Array, { rows, values }: { rows: Int32Array; values: Float64Array }) {
    this.restrict(vector);
    const { b } = this.transfer;
    const anchor = b.reduce((best, value, i) => (Math.abs(value) > Math.abs(b[best]) ? i : best), 0);
    const largest = values.reduce((most, value, k) => (rows[k] === anchor ? Math.max(most, Math.abs(value)) : most), 0);
    const stiffness = this.distribution.ranks.max(largest);
    return { rows: Int32Array.of(anchor), columns: Int32Array.of(anchor), values: Float64Array.of(stiffness) };
  }
}
