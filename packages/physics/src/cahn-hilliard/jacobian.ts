// With the potential and its equation multiplied by gamma, and the transport by the step tau, the Jacobian (9) of
// Axelsson and Neytcheva (2011) is
//
//     [ M                -gamma (K_kappa + J) ]
//     [ tau/gamma K_m     M + tau W           ]
//
// For gamma^2 = tau mobility / kappa its blocks are alike in size, whatever the units. C0 is the same without J and W.
import { type Form, type FormSpace, MatrixForm, type MatrixOptions, NodeGraphs } from '@partita/assembly';
import {
  diagonalOf,
  halves,
  type LinearOperator,
  operatorOf,
  type SparseMatrix,
  type SparseOperator,
} from '@partita/linalg';
import type { Distribution, Team } from '@partita/parallel';
import type { MixtureProblem } from './equations.ts';

/** Equal steps give shifts that differ by rounding. Cut to this many digits, they give one matrix. */
const STEP_DIGITS = 12;
/** The least gamma K_kappa beside M, so that a mobility that is switched off leaves gamma positive. */
const LEAST_STIFFNESS = 1e-4;

/** One block, which is assembled again only if it can have changed. */
export class Block {
  /** Rises with each assembly. */
  version = 0;
  /** Under MPI, that of the rows and of the columns, since both fields have the same nodes. */
  readonly distribution?: Distribution;
  private readonly form: MatrixForm;
  private readonly team: Team;
  private products?: { readonly operator: SparseOperator; version: number };
  private diagonal = { version: 0, sum: 0 };

  constructor(forms: FormSpace, form: Form, options: MatrixOptions) {
    this.form = new MatrixForm(forms, form, options);
    this.team = forms.team;
    this.distribution = forms.part?.distributionOf([forms.unknowns[0]]);
  }

  get matrix(): SparseMatrix {
    return this.form.matrix;
  }

  get isConstant(): boolean {
    return this.form.isConstant;
  }

  get operator(): SparseOperator {
    const { matrix, version } = this;
    this.products ??= { operator: operatorOf(matrix, this.team, this.distribution), version };
    if (this.products.version !== version) this.products.operator.update(matrix.values);
    this.products.version = version;
    return this.products.operator;
  }

  get trace(): number {
    const { version } = this;
    if (this.diagonal.version !== version) {
      const entries = diagonalOf(this.matrix);
      const total = (): number => entries.reduce((sum, entry) => sum + entry, 0);
      this.diagonal = { version, sum: this.distribution?.sum([entries], total) ?? total() };
    }
    return this.diagonal.sum;
  }

  assemble(x?: Float64Array, rate?: Float64Array, valueWeight = 1, rateWeight = 0): this {
    if (this.form.isCurrent(valueWeight, rateWeight)) return this;
    this.form.assemble(x, rate, valueWeight, rateWeight);
    this.version++;
    return this;
  }
}

/** The matrix [[first, upperWeight upper], [lowerWeight lower, last]]. */
export interface TwoByTwo {
  readonly first: Block;
  readonly upper: Block;
  readonly upperWeight: number;
  readonly lower: Block;
  readonly lowerWeight: number;
  readonly last: Block;
}

/** Products with the matrix that `blocks` gives at that moment. */
export function productWith(blocks: () => TwoByTwo): LinearOperator {
  return {
    apply(out, input) {
      const { first, upper, upperWeight, lower, lowerWeight, last } = blocks();
      const [[f, g], [x, y]] = [halves(out), halves(input)];
      first.operator.apply(f, x);
      upper.operator.accumulate(f, f, upperWeight, y);
      last.operator.apply(g, y);
      lower.operator.accumulate(g, g, lowerWeight, x);
    },
  };
}

/** The blocks of the scaled Jacobian and of C0. */
export class MixtureJacobian {
  readonly mass: Block;
  tau = 1;
  gamma = 1;
  private readonly stiffness: Block;
  private readonly mobility: Block;
  private readonly hessian: Block;
  private readonly transport: Block;

  constructor(forms: FormSpace, { residual, stiffness }: MixtureProblem) {
    const [c, potential] = forms.unknowns.map(({ name }) => name);
    const graphs = new NodeGraphs(forms.team);
    const block = (form: Form, row: string, column: string): Block =>
      new Block(forms, form, { rows: [row], columns: [column], graphs });
    this.mass = block(residual, c, potential).assemble();
    this.hessian = block(residual, c, c);
    this.mobility = block(residual, potential, potential);
    this.transport = block(residual, potential, c);
    this.stiffness = block(stiffness, potential, potential);
    graphs.release();
  }

  get whole(): TwoByTwo {
    return { ...this.simplified, upper: this.hessian, upperWeight: this.gamma, last: this.transport };
  }

  /** C0. */
  get simplified(): TwoByTwo {
    const { mass, stiffness, mobility, tau, gamma } = this;
    return {
      first: mass,
      upper: stiffness,
      upperWeight: -gamma,
      lower: mobility,
      lowerWeight: tau / gamma,
      last: mass,
    };
  }

  /** Assembles C0 at the first guess of a stage, and fixes the scaling for that stage. */
  beginStage(x: Float64Array, rate: Float64Array, shift: number): void {
    const { mass, stiffness, mobility } = this;
    this.tau = Number((1 / shift).toPrecision(STEP_DIGITS));
    const square = (this.tau * mobility.assemble(x, rate).trace) / stiffness.assemble(x, rate).trace;
    // A gamma that followed every change of the mobility would have both blocks of B0 factored at every step.
    const gamma = Math.sqrt(mobility.isConstant && stiffness.isConstant ? square : 2 ** Math.round(Math.log2(square)));
    this.gamma = gamma > 0 ? gamma : (LEAST_STIFFNESS * mass.trace) / stiffness.trace;
  }

  /** Assembles the rest of the Jacobian, and the mobility too if `x` has moved since the stage began. */
  linearize(x: Float64Array, rate: Float64Array, hasMoved: boolean): void {
    if (hasMoved) this.mobility.assemble(x, rate);
    this.hessian.assemble(x, rate);
    this.transport.assemble(x, rate, this.tau, 1);
  }
}
