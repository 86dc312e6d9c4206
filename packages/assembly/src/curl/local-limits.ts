import { indexRange, type SparseMatrix } from '@partita/linalg';

/** Keeps a step that is exactly at a local limit, where waves grow linearly, out of the explicit part. */
const MARGIN = 1e-6;

/**
 * Local bounds on the step of an explicit scheme for K = G M^(-1/2) with a diagonal M. Each block B of rows of G has
 * |B e|^2 <= |B|^2 times the sum of e^2 over its columns. So no eigenvalue of K^T K exceeds the largest load, which for
 * a column is the sum of |B|^2 over its blocks, divided by its mass. On even grids this is Courant's limit.
 */
export class LocalLimits {
  private readonly stiffness: Float64Array;
  private readonly loads: Float64Array;

  /** Takes K and the diagonal of M. The rows of a block must have the same columns. */
  constructor(
    private readonly curl: SparseMatrix,
    private readonly masses: Float64Array,
    private readonly blockSize: 1 | 2,
  ) {
    const { rowStarts, columns, values } = curl;
    this.stiffness = new Float64Array(curl.rowCount / blockSize);
    this.loads = new Float64Array(masses.length);
    for (let block = 0; block < this.stiffness.length; block++) {
      const start = rowStarts[block * blockSize];
      const end = rowStarts[block * blockSize + 1];
      let aa = 0;
      let ab = 0;
      let bb = 0;
      for (let k = start; k < end; k++) {
        const b = blockSize === 2 ? values[k + end - start] : 0;
        aa += masses[columns[k]] * values[k] * values[k];
        ab += masses[columns[k]] * values[k] * b;
        bb += masses[columns[k]] * b * b;
      }
      this.stiffness[block] = (aa + bb) / 2 + Math.hypot((aa - bb) / 2, ab);
      this.addLoad(this.loads, block, 1);
    }
  }

  /** A step that is stable with all rows explicit. */
  get least(): number {
    return 2 / Math.sqrt(this.loads.reduce((most, load) => Math.max(most, load), 0));
  }

  /** The local limit that only this share of the columns falls short of, counted by their `sizes`. */
  quantile(share: number, sizes: Float64Array): number {
    const { loads } = this;
    const total = sizes.reduce((sum, size) => sum + size, 0);
    let passed = 0;
    const order = indexRange(0, loads.length).sort((a, b) => loads[b] - loads[a]);
    for (const column of order) {
      passed += sizes[column];
      if (passed >= share * total) return 2 / Math.sqrt(loads[column]);
    }
    return this.least;
  }

  /** Rows without which `step` is stable. The stiffest blocks go first, as long as one of their columns needs it. */
  implicitRows(step: number): Int32Array {
    const { stiffness, blockSize } = this;
    const { rowStarts, columns, rowCount } = this.curl;
    const loads = this.loads.slice();
    const most = (4 * (1 - MARGIN)) / step ** 2;
    const isNeeded = (block: number): boolean => {
      const row = block * blockSize;
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) if (loads[columns[k]] > most) return true;
      return false;
    };
    const isImplicit = new Uint8Array(rowCount);
    const candidates = indexRange(0, stiffness.length).filter(isNeeded);
    for (const block of candidates.sort((a, b) => stiffness[b] - stiffness[a] || a - b)) {
      if (!isNeeded(block)) continue;
      this.addLoad(loads, block, -1);
      isImplicit.fill(1, block * blockSize, (block + 1) * blockSize);
    }
    return indexRange(0, rowCount).filter((row) => isImplicit[row]);
  }

  private addLoad(loads: Float64Array, block: number, sign: number): void {
    const { rowStarts, columns } = this.curl;
    const row = block * this.blockSize;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      loads[columns[k]] += (sign * this.stiffness[block]) / this.masses[columns[k]];
    }
  }
}
