import { BoundaryValues, eliminate, FormSpace, MatrixForm, VectorForm } from '@partita/assembly';
import { formatPoint, InputError, NumericalError } from '@partita/diagnostics';
import type { FieldEntries, ImplicitSystem, Snapshot, Stage } from '@partita/integrators';
import { type NewtonOptions, type SparseMatrix, spaceOf, type VectorSpace } from '@partita/linalg';
import { attempt } from '@partita/parallel';
import type { Environment } from '../../simulation.ts';
import { solveWithContinuation } from './continuation.ts';
import { FieldwiseNewton } from './fieldwise-newton.ts';
import type { FormProblem, Linearization } from './problem.ts';
import { rankSpace } from './rank-space.ts';
import type { Solving } from './solving.ts';
import { wholeJacobian } from './strategy.ts';

const STEADY_TOLERANCE = 1e-10;
/** A stage that needs more iterations than this is better off with a shorter step. */
const MOST_STAGE_ITERATIONS = 20;

function firstNotFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

/** A form problem on one mesh: the equations R(t, x, x') = 0 with their prescribed values, and how to solve them. */
export class FormSystem implements ImplicitSystem {
  readonly environment: Environment;
  readonly forms: FormSpace;
  readonly space: VectorSpace;
  readonly fields: readonly FieldEntries[];
  readonly residual: VectorForm;
  readonly boundaryValues: BoundaryValues;
  /** Totals over all solves that succeeded. */
  readonly counts = { newtonIterations: 0, linearIterations: 0 };
  private readonly rate: Float64Array;
  private readonly defect: Float64Array;
  private stage?: Stage;
  /** What continuation takes from the residual. */
  private relief?: Float64Array;
  private matrixForm?: MatrixForm;
  private solvers?: { readonly linearization: Linearization; readonly newton?: FieldwiseNewton };

  constructor(
    readonly problem: FormProblem,
    readonly solving: Solving,
    environment: Environment,
  ) {
    const { mesh, formulas, team, ranks } = environment;
    if (Object.keys(problem.fields).length === 0)
      throw new InputError('needs at least one field', { path: ['fields'] });
    const options = { ...problem, mesh, team, context: formulas };
    this.forms = ranks ? rankSpace(options, ranks, solving.solver) : new FormSpace(options);
    const { part } = this.forms;
    this.environment = part ? { ...environment, mesh: this.forms.mesh } : environment;
    this.forms.time = solving.time?.start ?? 0;
    this.space = spaceOf(this.forms.size, team, part?.distribution);
    this.boundaryValues = new BoundaryValues(this.forms, problem.boundaryValues ?? []);
    this.residual = new VectorForm(this.forms, problem.residual);
    [this.rate, this.defect] = [this.space.create(), this.space.create()];
    const { tested, used, evolving } = this.residual;
    this.fields = this.forms.unknowns.map((field) => {
      const place = { path: field.path, atKey: true };
      if (!tested.includes(field)) {
        throw new InputError(`'${field.name}' has no equation: its test function is not in the residual`, place);
      }
      if (!used.includes(field) && !(solving.time && evolving.includes(field))) {
        const cause = evolving.includes(field)
          ? "only its rate is in the residual, and the model has no 'time'"
          : 'it is not in the residual';
        throw new InputError(`nothing determines '${field.name}': ${cause}`, place);
      }
      const whole = part && { distribution: part.distribution, count: part.distributionOf([field]).total };
      return {
        offset: field.offset,
        count: field.size,
        whole,
        algebraic: evolving.length > 0 && !evolving.includes(field),
      };
    });
  }

  /** On all ranks together. */
  get unknownCount(): number {
    return this.space.distribution?.total ?? this.forms.size;
  }

  /** The whole Jacobian's form, compiled at its first use. */
  get jacobian(): MatrixForm {
    this.matrixForm ??= new MatrixForm(this.forms, this.problem.residual);
    return this.matrixForm;
  }

  /** dR/du + shift dR/du', without the rows and columns of prescribed values. */
  assembleJacobian(x: Float64Array, rate: Float64Array, shift: number): SparseMatrix {
    const matrix = this.jacobian.assemble(x, rate, 1, shift);
    eliminate(matrix, this.boundaryValues.isFixed);
    this.checkFinite('Jacobian', matrix.values, (bad) => matrix.rowStarts.findIndex((start) => start > bad) - 1);
    return matrix;
  }

  /** Improves the guess `x` to the solution without time derivatives, by continuation if Newton's method alone fails. */
  solveSteady(x: Float64Array, choices?: NewtonOptions): void {
    const { space, boundaryValues } = this;
    const options = { tolerance: STEADY_TOLERANCE, ...this.solving.newton, ...choices };
    const { linearization, newton } = this.prepared;
    this.stage = undefined;
    space.fill(this.rate, 0);
    if (!newton) {
      boundaryValues.impose(x);
      this.solve(x, options);
      return;
    }
    solveWithContinuation(x, {
      space,
      scalarFields: this.forms.unknowns.filter(({ vector }) => !vector),
      boundaryValues,
      residual: (out, at) => this.evaluate(out, at),
      solveLinearized: (out, at, b) => linearization.linearize(at, this.rate, 0).solve(out, b),
      solve: (at, relief, overrides) => {
        this.relief = relief;
        try {
          this.solve(at, { ...options, ...overrides });
        } finally {
          this.relief = undefined;
        }
      },
    });
  }

  /** Makes later solves independent of earlier ones. */
  forgetJacobian(): void {
    this.prepared.newton?.forgetJacobian();
  }

  beginStep(t: number, dt: number, x: Float64Array): void {
    this.forgetJacobian();
    this.prepared.linearization.beginStep?.(t, dt, x);
  }

  solveStage(stage: Stage, x: Float64Array): void {
    const { tolerance } = stage;
    this.stage = stage;
    this.forms.time = stage.t;
    this.boundaryValues.impose(x);
    const options = { tolerance, updateTolerance: tolerance, iterations: MOST_STAGE_ITERATIONS, reuseJacobian: true };
    this.solve(x, { ...options, ...this.solving.newton, stopAfter: stage.newtonSteps });
  }

  /** The field and the place of an entry of the vector of unknowns, for a message. */
  describe(entry: number): string {
    const { unknowns, mesh } = this.forms;
    const { name, nodes, offset, components } = unknowns.findLast((field) => field.offset <= entry) ?? unknowns[0];
    const first = mesh.spaceDimension * Math.floor((entry - offset) / components);
    return `'${name}' near ${formatPoint(nodes.points.subarray(first, first + mesh.spaceDimension))}`;
  }

  details(): Record<string, number | string> {
    return { unknowns: this.unknownCount, ...this.solvers?.linearization.details?.(), ...this.counts };
  }

  save(snapshot: Snapshot): void {
    Object.assign(snapshot.numbers, this.counts);
    this.solvers?.linearization.save?.(snapshot);
  }

  restore(snapshot: Snapshot): void {
    const { newtonIterations = 0, linearIterations = 0 } = snapshot.numbers;
    Object.assign(this.counts, { newtonIterations, linearIterations });
    this.prepared.linearization.restore?.(snapshot);
  }

  release(): void {
    this.solvers?.linearization.release?.();
    this.solvers?.newton?.release();
    this.matrixForm?.release();
    this.residual.release();
    this.space.discard(this.rate, this.defect);
    this.space.release();
  }

  private get prepared(): NonNullable<FormSystem['solvers']> {
    if (this.solvers) return this.solvers;
    const linearization = (this.problem.strategy ?? wholeJacobian)(this);
    const newton = linearization.solvesAtOnce
      ? undefined
      : new FieldwiseNewton(this.space, this.fields, {
          residual: (out, x) => this.evaluate(out, x),
          linearize: (x) => linearization.linearize(x, this.rate, this.stage?.shift ?? 0),
        });
    this.solvers = { linearization, newton };
    return this.solvers;
  }

  private evaluate(out: Float64Array, x: Float64Array): void {
    const { space, stage, rate, relief } = this;
    if (stage) space.combine(rate, [stage.shift, x], [1, stage.offset]);
    this.residual.assemble(out, x, rate);
    if (relief) space.combine(out, [1, out], [-1, relief]);
    this.boundaryValues.clear(out);
  }

  private solve(x: Float64Array, options: NewtonOptions): void {
    const { space, counts } = this;
    const { linearization, newton } = this.prepared;
    if (!newton || !this.stage) {
      this.evaluate(this.defect, x);
      this.checkFinite('residual', this.defect, (bad) => bad);
    }
    if (newton) {
      const { iterations, linearIterations } = newton.solve(x, options);
      counts.newtonIterations += iterations;
      counts.linearIterations += linearIterations;
    } else {
      // Once the Jacobian is assembled, the rate's vector is free to hold the update.
      const { rate } = this;
      counts.linearIterations += linearization
        .linearize(x, rate, this.stage?.shift ?? 0)
        .solve(rate, this.defect).iterations;
      space.combine(x, [1, x], [-1, rate]);
    }
    linearization.endSolve?.();
  }

  private checkFinite(what: string, values: Float64Array, entryOf: (index: number) => number): void {
    const { ranks } = this.environment;
    const bad = firstNotFinite(values);
    const causes = 'look for a division by zero, or a root or logarithm of a value that is not positive';
    attempt(ranks, () => {
      if (bad >= 0) throw new NumericalError(`the ${what} is not finite for ${this.describe(entryOf(bad))}; ${causes}`);
    });
    ranks?.agree();
  }
}
