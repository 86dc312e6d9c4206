import type { SparsePattern } from '../../sparse-matrix.ts';
import type { MatrixHints } from './hints.ts';

/** Factors beyond this many entries crowd the heap. */
const MOST_FACTOR_ENTRIES = 1.5e8;
/** Below this size every method is quick, and factoring is the surest. */
const SMALL = 3000;
/** A factorization cannot stall, so it is preferred unless multigrid promises to be this many times faster. */
const CAUTION = 1.4;
/** Costs for each entry of the matrix, in units of about a nanosecond, fitted on Poisson's equation and elasticity. */
const MULTIGRID_SETUP = 150;
const MULTIGRID_ITERATION = 5.5;
const [FEWEST_ITERATIONS, MOST_ITERATIONS] = [60, 1000];

/**
 * The widest front of a breadth-first search. Like the largest separator of nested dissection it is
 * a cut across the mesh, so it tells a plane or slender mesh from a solid one.
 */
function widestFront({ rowCount, rowStarts, columns }: SparsePattern): number {
  const queue = new Int32Array(rowCount);
  const seen = new Uint8Array(rowCount);
  let [widest, tail] = [0, 0];
  for (let seed = 0, head = 0; seed < rowCount; seed++) {
    if (seen[seed]) continue;
    seen[seed] = 1;
    queue[tail++] = seed;
    while (head < tail) {
      widest = Math.max(widest, tail - head);
      for (const end = tail; head < end; head++) {
        for (let k = rowStarts[queue[head]]; k < rowStarts[queue[head] + 1]; k++) {
          if (seen[columns[k]]) continue;
          seen[columns[k]] = 1;
          queue[tail++] = columns[k];
        }
      }
    }
  }
  return widest;
}

/** Weighs a factorization against multigrid. It reads no clock, so a run makes the same choices on any machine. */
export class Costs {
  /** For each entry of the matrix: the entries of one triangular factor, and the cost of finding them. */
  private readonly fill: number;
  private readonly factoring: number;

  constructor(
    private readonly pattern: SparsePattern,
    { dimension }: MatrixHints,
  ) {
    const entries = pattern.columns.length;
    const planeCut = Math.sqrt(entries / 2);
    const front = dimension === 2 ? planeCut : widestFront(pattern);
    // The fronts of a sparse stencil in a solid are narrow for the fill that it makes.
    const cut = front > 2 * planeCut ? Math.max(front, 2.4 * pattern.rowCount ** (2 / 3)) : front;
    this.fill = 0.55 * Math.log2(2 + cut) + (0.7 * cut ** 2) / entries;
    this.factoring = Math.max(60, 90 * Math.log2(cut) - 490) + (0.014 * cut ** 3) / entries;
  }

  /** Whether to factor for so many solves, each of which would take so many iterations. */
  favourFactoring(symmetric: boolean, solves: number, iterations: number): boolean {
    if (this.pattern.rowCount <= SMALL) return true;
    const factoring = (symmetric ? 1 : 1.6) * (this.factoring + solves * this.fill);
    return this.fits(symmetric) && factoring < CAUTION * (MULTIGRID_SETUP + solves * iterations * MULTIGRID_ITERATION);
  }

  /** The iterations after which a factorization would have been cheaper by far. */
  patience(symmetric: boolean): number {
    const iterations = this.fits(symmetric) ? Math.round((2 * this.factoring) / MULTIGRID_ITERATION) : Infinity;
    return Math.min(MOST_ITERATIONS, Math.max(FEWEST_ITERATIONS, iterations));
  }

  private fits(symmetric: boolean): boolean {
    return (symmetric ? 1 : 2) * this.fill * this.pattern.columns.length < MOST_FACTOR_ENTRIES;
  }
}
