import type { GeneralOperator } from '@partita/assembly';
import type { ImplicitEquations, Snapshot } from '@partita/integrators';
import {
  createSolver,
  diagonalEntries,
  type MatrixSolver,
  type SolverSettings,
  type VectorSpace,
} from '@partita/linalg';
import type { NodalSystem } from './nodal-system.ts';

/**
 * M (u' - transport(u) - reaction(u)) = 0 for all fields at once. The mass keeps the Jacobian of diffusion symmetric.
 * Prescribed entries have no residual: they must be right in the first guess.
 */
export class UnsplitEquations implements ImplicitEquations {
  readonly space: VectorSpace;
  readonly fields: ImplicitEquations['fields'];
  readonly solver: ReturnType<typeof createSolver>;
  private readonly operator: GeneralOperator;
  private readonly work: Float64Array;
  private readonly transportSlopes: Float64Array;
  private readonly diagonal: Int32Array;
  private matrix?: Float64Array;

  constructor(
    private readonly system: NodalSystem,
    settings: SolverSettings,
    warn: (message: string) => void,
    isStepped: boolean,
  ) {
    const { space, fields, discretization } = system;
    [this.space, this.fields] = [space, fields];
    this.operator = discretization.unsplit();
    const { pattern, positions, geometry } = this.operator;
    this.work = space.create();
    this.transportSlopes = new Float64Array(pattern.columns.length);
    this.diagonal = diagonalEntries(pattern);
    this.solver = createSolver(pattern, settings, {
      ...geometry,
      team: space.team,
      weights: discretization.mass,
      components: positions.map((entry) => entry % fields.length),
      nodes: positions.map((entry) => Math.floor(entry / fields.length)),
      warn,
      savedAs: isStepped ? 'solver' : undefined,
    });
  }

  residual(t: number, u: Float64Array, rate: Float64Array, out: Float64Array): void {
    const { mass, inverseMass } = this.system.discretization;
    const { work } = this;
    this.operator.rate(t, u, out);
    this.system.reaction?.evaluateTrial(t, u, work);
    for (let i = 0; i < out.length; i++) out[i] = inverseMass[i] === 0 ? 0 : mass[i] * (rate[i] - out[i] - work[i]);
  }

  linearize(t: number, u: Float64Array, _rate: Float64Array, shift: number): MatrixSolver {
    const { operator, transportSlopes, diagonal, matrix: earlier } = this;
    const { mass, inverseMass } = this.system.discretization;
    const { rowStarts } = operator.pattern;
    const count = this.system.equations.length;
    if (!earlier || operator.varies !== 'never') operator.jacobian(t, u, transportSlopes);
    const reactionSlopes = this.system.reaction?.jacobians(t, u);
    const matrix = new Float64Array(transportSlopes.length);
    for (let row = 0; row < u.length; row++) {
      if (inverseMass[row] === 0) {
        matrix[diagonal[row]] = 1;
        continue;
      }
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) matrix[k] = -mass[row] * transportSlopes[k];
      matrix[diagonal[row]] += shift * mass[row];
      for (let g = 0, f = row % count; reactionSlopes && g < count; g++) {
        if (inverseMass[row - f + g] > 0) matrix[diagonal[row] - f + g] -= mass[row] * reactionSlopes[row * count + g];
      }
    }
    if (!earlier?.every((value, k) => value === matrix[k])) {
      this.matrix = undefined;
      this.solver.update(matrix);
      this.matrix = matrix;
    }
    return this.solver;
  }

  save(snapshot: Snapshot): void {
    this.solver.save(snapshot);
  }

  restore(snapshot: Snapshot): void {
    this.matrix = undefined;
    this.solver.restore(snapshot);
  }

  /** The transport alone, as the test for rough data reads it. */
  readonly addImplicit = (t: number, u: Float64Array, out: Float64Array): void => {
    const rate = new Float64Array(u.length);
    this.operator.rate(t, u, rate);
    for (let i = 0; i < out.length; i++) out[i] += rate[i];
  };

  readonly addDecayRates = (t: number, u: Float64Array, out: Float64Array): void => {
    this.operator.jacobian(t, u, this.transportSlopes);
    for (let i = 0; i < out.length; i++) out[i] -= this.transportSlopes[this.diagonal[i]];
  };
}
