import { ElementMatrices, type FormSpace, MatrixForm } from '@partita/assembly';
import { createSolver, findEntry, type MatrixSolver } from '@partita/linalg';
import type { FlowEquations } from './equations.ts';

/** A cell alone can move rigidly. This share of mu / h^2, as a drag, makes its matrix regular. */
const DRAG = 1;

/** Gaussian elimination of the first `count` unknowns of a dense matrix, which leaves their Schur complement behind. */
function condense(matrix: Float64Array, size: number, count: number): void {
  for (let k = 0; k < count; k++) {
    for (let row = k + 1; row < size; row++) {
      const factor = matrix[size * row + k] / matrix[size * k + k];
      if (factor === 0) continue;
      for (let column = k + 1; column < size; column++)
        matrix[size * row + column] -= factor * matrix[size * k + column];
    }
  }
}

/** The sum of the exact Schur complements of the cells' own steady matrices (Axelsson and Neytcheva 2011, section 6.1). */
export class ElementSchur {
  private readonly cells: ElementMatrices;
  /** Only for its pattern and its storage. */
  private readonly sum: MatrixForm;
  private solver?: MatrixSolver;

  constructor(
    private readonly forms: FormSpace,
    private readonly equations: FlowEquations,
  ) {
    const others = equations.term(`${DRAG}*mu/h^2*dot(u, test(u)) - div(u)*test(p)`);
    this.cells = new ElementMatrices(forms, equations.frozen([equations.bulk, others]));
    this.sum = new MatrixForm(forms, [equations.term('p*test(p)')], { rows: [equations.names.pressure] });
  }

  update(x: Float64Array): void {
    const { forms, cells } = this;
    const { matrix } = this.sum;
    const pressure = forms.field(this.equations.names.pressure);
    const { ofCells, width, zones } = pressure.nodes;
    const [first, size] = [cells.offsets[forms.unknowns.indexOf(pressure)], cells.offsets[forms.unknowns.length]];
    const values = cells.assemble(x);
    matrix.values.fill(0);
    forms.geometry.zoneOf.forEach((zone, cell) => {
      if (!zones.includes(zone)) return;
      const local = values.subarray(size * size * cell, size * size * (cell + 1));
      condense(local, size, cells.offsets[1]);
      for (let i = 0; i < width; i++) {
        for (let j = 0; j < width; j++) {
          const entry = findEntry(matrix, ofCells[width * cell + i], ofCells[width * cell + j]);
          matrix.values[entry] -= local[size * (first + i) + first + j];
        }
      }
    });
    // The sum is like a mass matrix, so its diagonal preconditions it on any mesh.
    this.solver?.release();
    this.solver = createSolver(
      matrix,
      { method: 'gmres', preconditioner: 'jacobi', tolerance: 1e-2 },
      { team: forms.team },
    );
  }

  apply(out: Float64Array, residual: Float64Array): void {
    this.solver?.solve(out, residual);
  }

  release(): void {
    for (const part of [this.cells, this.sum, this.solver]) part?.release();
  }
}
