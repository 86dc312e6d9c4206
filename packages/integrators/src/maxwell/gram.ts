import { type Analysis, analyse, fromTriplets, type SparseMatrix } from '@partita/linalg';

/** The product of some rows of a matrix, transposed, with themselves, on the columns that they touch. */
export class Gram {
  /** The column of the matrix for each unknown of the product. */
  readonly unknowns: Int32Array;
  readonly product: SparseMatrix;
  private analysed?: Analysis;

  constructor({ rowStarts, columns, values, columnCount }: SparseMatrix, rows: Int32Array) {
    const numbers = new Int32Array(columnCount).fill(-1);
    let count = 0;
    for (const row of rows) {
      count += (rowStarts[row + 1] - rowStarts[row]) ** 2;
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) numbers[columns[k]] = 0;
    }
    this.unknowns = numbers.map((_, column) => column).filter((column) => numbers[column] === 0);
    for (let i = 0; i < this.unknowns.length; i++) numbers[this.unknowns[i]] = i;
    const terms = { rows: new Int32Array(count), columns: new Int32Array(count), values: new Float64Array(count) };
    let term = 0;
    for (const row of rows) {
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
        for (let l = rowStarts[row]; l < rowStarts[row + 1]; l++) {
          terms.rows[term] = numbers[columns[k]];
          terms.columns[term] = numbers[columns[l]];
          terms.values[term++] = values[k] * values[l];
        }
      }
    }
    this.product = fromTriplets(this.unknowns.length, this.unknowns.length, terms);
  }

  get analysis(): Analysis {
    this.analysed ??= analyse(this.product);
    return this.analysed;
  }

  /** The values of `weight` times the product, plus a diagonal that is given by column of the matrix. */
  shifted(weight: number, diagonal: (column: number) => number): Float64Array {
    const { rowStarts, columns, values } = this.product;
    const shifted = new Float64Array(values.length);
    for (let row = 0; row < this.unknowns.length; row++) {
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
        shifted[k] = weight * values[k] + (columns[k] === row ? diagonal(this.unknowns[row]) : 0);
      }
    }
    return shifted;
  }
}
