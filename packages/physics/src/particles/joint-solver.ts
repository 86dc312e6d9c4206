import { eliminate } from '@partita/assembly';
import {
  createSolver,
  diagonalEntries,
  KrylovSolver,
  type LinearOperator,
  type MatrixSolver,
  type SparseMatrix,
  SparseOperator,
  VectorSpace,
} from '@partita/linalg';
import { type FormSystem, solverHints } from '../weak-form/core/index.ts';
import { MODES } from './bodies.ts';
import type { Repulsion } from './repulsion.ts';
import type { Ties } from './ties.ts';

/** The unknown is the error of an extrapolated guess, so this share of it does not matter. */
const TOLERANCE = 2e-3;
/** Where inertia rules, the diagonal is preconditioner enough. After this many iterations, it evidently does not. */
const MOST_PLAIN_ITERATIONS = 90;

/**
 * Solves the linearized balance of momentum for the fluid and the bodies at once.
 *
 * Its vectors hold the fluid's velocity, which is relative to the body at a tied node and so zero inside, and then the
 * motions of the bodies. In these unknowns the multiplier of the constraint drops out. The matrix is never formed: it
 * is the fluid's, on the whole mesh, between `Ties.spread` and `Ties.gather`, and scaled to a diagonal of 1.
 */
export class JointSolver implements LinearOperator {
  readonly space: VectorSpace;
  private readonly size: number;
  private readonly fluid: SparseOperator;
  private readonly diagonal: Int32Array;
  private readonly plain: KrylovSolver;
  private readonly strong: KrylovSolver;
  /** One over the root of the diagonal, and 0 for what is not unknown. */
  private readonly scales: Float64Array;
  private readonly work: Float64Array;
  private readonly inertias: Float64Array;
  private factors?: { readonly solver: MatrixSolver; readonly values: Float64Array };
  /** Whether the factors are those of the present matrix. */
  private isFactored = false;

  /** The `matrix` is that of the field `name`. */
  constructor(
    private readonly system: FormSystem,
    private readonly name: string,
    private readonly matrix: SparseMatrix,
    private readonly isFixed: Uint8Array,
    private readonly ties: Ties,
    private readonly repulsion: Repulsion,
    modes: number,
  ) {
    const { team } = system.forms;
    this.size = matrix.rowCount;
    this.space = new VectorSpace(this.size + modes, team);
    this.fluid = new SparseOperator(matrix, team);
    this.diagonal = diagonalEntries(matrix);
    [this.scales, this.work, this.inertias] = [this.space.create(), this.space.create(), new Float64Array(modes)];
    const options = { method: 'gmres', tolerance: TOLERANCE, restart: 30 } as const;
    this.plain = new KrylovSolver(this.space, this, { ...options, iterations: MOST_PLAIN_ITERATIONS, inner: true });
    const preconditioner: LinearOperator = { apply: (out, x) => this.precondition(out, x) };
    this.strong = new KrylovSolver(this.space, this, { ...options, restart: 100, preconditioner });
  }

  /** Takes the matrix's new values, and what each mode of the bodies adds to the diagonal. */
  update(inertias: readonly number[]): void {
    this.fluid.update(this.matrix.values);
    this.inertias.set(inertias);
    this.isFactored = false;
  }

  /** Takes the present ties. `linearize` gets the diagonal of the bodies' equations, and sets the repulsion up. */
  prepare(linearize: (resistances: Float64Array) => void): void {
    const { size, scales, work, ties, isFixed, diagonal } = this;
    const resistances = this.inertias.slice();
    for (let mode = 0; mode < MODES; mode++) {
      const motions = resistances.map((_, i) => Number(i % MODES === mode));
      const forces = new Float64Array(motions.length);
      ties.spread(work.fill(0), motions);
      this.fluid.apply(scales.subarray(0, size), work.subarray(0, size));
      ties.gather(forces, scales);
      for (let i = mode; i < forces.length; i += MODES) resistances[i] = Math.abs(resistances[i] + forces[i]);
    }
    linearize(resistances);
    this.repulsion.addDiagonal(resistances);
    const { values } = this.matrix;
    for (let i = 0; i < size; i++) scales[i] = Math.abs(values[diagonal[i]]);
    for (const { node, spring } of ties.beside) for (const i of [2 * node, 2 * node + 1]) scales[i] += spring;
    scales.set(resistances, size);
    for (let i = 0; i < scales.length; i++) scales[i] = i < size && isFixed[i] ? 0 : 1 / Math.sqrt(scales[i]);
    for (const { node } of ties.inside) scales.fill(0, 2 * node, 2 * node + 2);
  }

  /** Sets `change` to the absolute velocity and the motions that balance the `defect`, which is overwritten. Gives the iterations. */
  solve(change: Float64Array, defect: Float64Array): number {
    this.scale(defect, defect);
    const tried = this.isFactored ? undefined : this.plain.solve(change, defect);
    let iterations = tried?.iterations ?? 0;
    if (!tried || tried.residual > TOLERANCE) {
      if (!this.isFactored) this.factor();
      iterations += this.strong.solve(change, defect).iterations;
    }
    this.scale(change, change);
    this.ties.spread(change, change.subarray(this.size));
    return iterations;
  }

  apply(out: Float64Array, x: Float64Array): void {
    const { size, scales, work, ties, inertias } = this;
    const [motions, forces] = [work.subarray(size), out.subarray(size)];
    this.scale(work, x);
    ties.spread(work, motions);
    this.fluid.apply(out.subarray(0, size), work.subarray(0, size));
    for (let i = 0; i < forces.length; i++) forces[i] = inertias[i] * motions[i];
    ties.gather(forces, out);
    this.repulsion.addProduct(forces, motions);
    for (const { node, spring } of ties.beside) {
      for (let i = 2 * node; i < 2 * node + 2; i++) out[i] += spring * scales[i] * x[i];
    }
    this.scale(out, out);
  }

  private scale(out: Float64Array, x: Float64Array): void {
    const { scales } = this;
    for (let i = 0; i < scales.length; i++) out[i] = scales[i] * x[i];
  }

  /** Factors the fluid's block, which is the flow past bodies that are held still. */
  private factor(): void {
    const { matrix, diagonal, scales } = this;
    const { forms } = this.system;
    const { rowCount, columnCount, rowStarts, columns } = matrix;
    const pattern = { rowCount, columnCount, rowStarts, columns };
    this.factors ??= {
      solver: createSolver(pattern, { method: 'lu' }, { ...solverHints(forms, [this.name]), team: forms.team }),
      values: forms.team.heap.float64(columns.length),
    };
    const { solver, values } = this.factors;
    values.set(matrix.values);
    for (const { node, spring } of this.ties.beside)
      for (const i of [2 * node, 2 * node + 1]) values[diagonal[i]] += spring;
    eliminate(
      { ...pattern, values },
      this.isFixed.map((_, i) => Number(scales[i] === 0)),
    );
    solver.update(values);
    this.isFactored = true;
  }

  /** Within a stage, the factors stay those of its first ties. */
  private precondition(out: Float64Array, x: Float64Array): void {
    const { size, scales, work } = this;
    for (let i = 0; i < size; i++) work[i] = scales[i] && x[i] / scales[i];
    this.factors?.solver.apply(out.subarray(0, size), work.subarray(0, size));
    for (let i = 0; i < size; i++) out[i] = scales[i] && out[i] / scales[i];
    out.set(x.subarray(size), size);
  }
}
