import { formatNumber, NumericalError } from '@partita/diagnostics';
import type { Heap } from '@partita/kernels';
import { Scratch } from '@partita/kernels';
import type { Team } from '@partita/parallel';
import type { Analysis } from './analysis.ts';
import { SingularMatrixError } from './errors.ts';
import { type Graph, graphOf } from './graph.ts';
import { checkLength, PanelFactor } from './panel-factor.ts';

/** Refinement stops at this backward error, or when a step fails to halve it. */
const ROUNDING = 32 * Number.EPSILON;
const MOST_REFINEMENTS = 10;
/** A larger backward error means that the entries grew beyond repair during the elimination. */
const LARGEST_ERROR = 1e-9;

/**
 * The multifrontal LU factorization of any square matrix, with equilibration, threshold pivoting, delayed pivots and
 * iterative refinement (Duff and Reid 1984). Its results depend only on the last matrix, never on earlier ones.
 */
export class SparseLU {
  private readonly panels: PanelFactor;
  private readonly owned: Scratch;
  private readonly rows: Graph;
  /** The matrix, the right-hand side and the solution of the scaled system. */
  private readonly values: Float64Array;
  private readonly rhs: Float64Array;
  private readonly solution: Float64Array;
  private readonly residual: Float64Array;
  private readonly rowScales: Float64Array;
  private readonly columnScales: Float64Array;

  /** A team shares the work, with the same bits whatever its size; only its leader may call, outside any job. */
  constructor(analysis: Analysis, host: Heap | Team) {
    const { pattern } = analysis;
    this.panels = new PanelFactor(analysis, host, 1, false);
    this.owned = new Scratch(this.panels.heap);
    this.rows = graphOf(pattern, this.owned);
    this.values = this.owned.float64(pattern.columns.length);
    [this.rhs, this.solution, this.residual, this.rowScales, this.columnScales] = Array.from({ length: 5 }, () =>
      this.owned.float64(pattern.rowCount),
    );
  }

  /** Takes the values of a matrix with the analysed pattern. Throws a `SingularMatrixError`. */
  factor(values: Float64Array): void {
    const { panels } = this;
    const { size, starts, neighbours } = this.rows;
    checkLength('the matrix', values, this.values.length);
    panels.invalidate();
    this.values.set(values);
    const scaled = this.values.byteOffset;
    const broken = panels.kernels.equilibrate(
      size,
      starts,
      neighbours,
      scaled,
      this.rowScales.byteOffset,
      this.columnScales.byteOffset,
      this.residual.byteOffset,
    );
    if (broken >= 0) throw new SingularMatrixError(broken, 'has an entry that is not finite');
    const row = panels.factor([scaled]);
    if (row !== undefined) throw new SingularMatrixError(row);
  }

  /** `x` may be `rhs`. */
  solve(rhs: Float64Array, x: Float64Array): void {
    const { solution, residual, rowScales, columnScales } = this;
    const { size } = this.rows;
    checkLength('the right-hand side', rhs, size);
    checkLength('the solution', x, size);
    for (let row = 0; row < size; row++) this.rhs[row] = rhs[row] * rowScales[row];
    solution.fill(0);
    this.addCorrection(this.rhs);
    let error = this.updateResidual();
    for (let step = 0, before = Infinity; error > ROUNDING && error < before / 2 && step < MOST_REFINEMENTS; step++) {
      this.addCorrection(residual);
      before = error;
      error = this.updateResidual();
    }
    if (error > LARGEST_ERROR) {
      throw new NumericalError(
        `the LU factorization is unstable for this matrix (backward error ${formatNumber(error)})`,
      );
    }
    for (let column = 0; column < size; column++) x[column] = solution[column] * columnScales[column];
  }

  /** Gives the memory back to the heap. */
  release(): void {
    this.panels.release();
    this.owned.release();
  }

  /** Returns the backward error. */
  private updateResidual(): number {
    const { size, starts, neighbours } = this.rows;
    const [values, x, b, out] = [this.values, this.solution, this.rhs, this.residual].map((array) => array.byteOffset);
    return this.panels.kernels.residual(size, starts, neighbours, values, x, b, out);
  }

  private addCorrection(residual: Float64Array): void {
    const { solution, panels } = this;
    const { x, rowSlots, columnSlots } = panels;
    for (let i = 0; i < x.length; i++) x[rowSlots[i]] = residual[i];
    panels.substitute();
    for (let i = 0; i < x.length; i++) solution[i] += x[columnSlots[i]];
  }
}
