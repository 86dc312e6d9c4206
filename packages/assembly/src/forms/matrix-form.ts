import { apply, differentiate, type Expression, isAffine, isZero, product } from '@partita/formula';
import { type SparseMatrix, type SparsePattern, withValues } from '@partita/linalg';
import { Assembler, type Part } from './assemblers/assembler.ts';
import type { NodeGraphs } from './assemblers/node-graph.ts';
import { layOut } from './assemblers/pattern.ts';
import { piecesOf } from './assemblers/pieces.ts';
import type { Term } from './compiler/element-tensor.ts';
import type { Form } from './integrals.ts';
import { type Atom, atom, atomName, atomsOf, SCALARS } from './language/atoms.ts';
import { fingerprinter } from './language/properties.ts';
import type { Field, FormSpace } from './space/form-space.ts';
import { testedParts } from './vector-form.ts';

export interface MatrixOptions {
  /** The fields whose test functions give the rows. Default: all unknowns. */
  readonly rows?: readonly string[];
  /** The fields to differentiate by. Default: those of the rows. */
  readonly columns?: readonly string[];
  /** Several matrices on the same nodes are laid out sooner if they share this. */
  readonly graphs?: NodeGraphs;
}

/** The terms of `valueWeight d/du + rateWeight d/du'` of one term of a residual. */
function derivatives({ coefficient, factors }: Term, isWanted: (index: number) => boolean): Term[] {
  const trials = atomsOf([coefficient], 'value', 'rate').filter(({ index }) => isWanted(index));
  const distinct = new Map(trials.map((trial) => [atomName({ ...trial, kind: 'value' }), trial]));
  return [...distinct.values()].flatMap((trial) => {
    const slope = (kind: Atom['kind'], index: number): Expression =>
      product(atom({ kind: 'scalar', index }), differentiate(coefficient, atomName({ ...trial, kind })));
    const total = apply('+', slope('value', SCALARS.valueWeight), slope('rate', SCALARS.rateWeight));
    return isZero(total) ? [] : [{ coefficient: total, factors: [...factors, trial] }];
  });
}

/** The parts of the Jacobian of a residual with respect to the fields `columns`. */
export function linearized({ fields }: FormSpace, residual: readonly Part[], columns: readonly Field[]): Part[] {
  const isColumn = (index: number): boolean => columns.includes(fields[index]);
  return residual
    .map((part) => ({ ...part, terms: part.terms.flatMap((term) => derivatives(term, isColumn)) }))
    .filter(({ terms }) => terms.length > 0);
}

function isSymmetric(terms: readonly Term[]): boolean {
  const fingerprint = fingerprinter();
  const key = (factors: readonly Atom[]): string => factors.map((part) => atomName({ ...part, kind: 'test' })).join();
  const prints = new Map(terms.map(({ coefficient, factors }) => [key(factors), fingerprint(coefficient)]));
  return terms.every(({ factors }) => prints.get(key(factors)) === prints.get(key(factors.toReversed())));
}

/**
 * The Jacobian of a form, or a block of it, derived symbolically. For a bilinear form such as `u*v` that is its matrix.
 * Rows and columns are the values of their fields, one field after the other.
 */
export class MatrixForm {
  /** On the team's heap. Its pattern is fixed, and `assemble` overwrites its values. */
  readonly matrix: SparseMatrix;
  readonly pattern: SparsePattern;
  /** Whether the matrix depends neither on a field nor on time. */
  readonly isConstant: boolean;
  /** Whether the integrands prove the matrix symmetric. */
  readonly isSymmetric: boolean;
  /** Whether the form is linear in the column fields and their rates, apart from a term without them. */
  readonly isLinear: boolean;
  private readonly assembler: Assembler;
  /** The scalars that the matrix depends on; undefined if it depends on fields too. */
  private readonly inputs?: readonly number[];
  /** The fields and scalars that the entries depend on. */
  private readonly atoms: readonly Atom[];
  private assembledWith?: string;

  constructor(
    private readonly space: FormSpace,
    form: Form,
    options: MatrixOptions = {},
  ) {
    const named = (names?: readonly string[]): readonly Field[] =>
      names?.map((name) => space.field(name)) ?? space.unknowns;
    const [rows, columns] = [named(options.rows), named(options.columns ?? options.rows)];
    const residual = testedParts(space, piecesOf(space, form, true), rows);
    const parts = linearized(space, residual, columns);
    const { pattern, scatter } = layOut(space, parts, rows, columns, options.graphs);
    this.pattern = pattern;
    this.matrix = withValues(pattern, space.team.heap.float64(pattern.columns.length));
    this.assembler = new Assembler(space, parts, scatter);

    const isSquare = rows.length === columns.length && rows.every((field, i) => field === columns[i]);
    this.isSymmetric = space.everywhere(isSquare && parts.every(({ terms }) => isSymmetric(terms)));
    const isLinear = residual
      .flatMap(({ terms }) => terms)
      .every(({ coefficient }) => {
        const trials = atomsOf([coefficient], 'value', 'rate').filter(({ index }) =>
          columns.includes(space.fields[index]),
        );
        return isAffine(coefficient, trials.map(atomName));
      });
    this.isLinear = space.everywhere(isLinear);
    const coefficients = parts.flatMap(({ terms }) => terms.map(({ coefficient }) => coefficient));
    this.atoms = atomsOf(coefficients, 'value', 'rate', 'scalar');
    if (atomsOf(coefficients, 'value', 'rate').length === 0) {
      this.inputs = atomsOf(coefficients, 'scalar').map(({ index }) => index);
    }
    this.isConstant = space.everywhere(this.inputs?.includes(SCALARS.time) === false);
  }

  /** Assembles `valueWeight dR/du + rateWeight dR/du'` at the unknowns `x` and their `rate`, which default to zero. */
  assemble(x?: Float64Array, rate?: Float64Array, valueWeight = 1, rateWeight = 0): SparseMatrix {
    this.assembledWith = this.weigh(valueWeight, rateWeight);
    this.assembler.run(this.matrix.values, x, rate);
    return this.matrix;
  }

  /** Whether assembling with these weights would certainly give what it gave last time. */
  isCurrent(valueWeight = 1, rateWeight = 0): boolean {
    return this.space.everywhere(
      this.assembledWith !== undefined && this.assembledWith === this.weigh(valueWeight, rateWeight),
    );
  }

  /** Whether nothing but these fields and the weights can change the matrix. */
  variesOnlyWith(fields: readonly Field[]): boolean {
    return this.atoms.every(({ kind, index }) =>
      kind === 'scalar'
        ? index === SCALARS.valueWeight || index === SCALARS.rateWeight
        : fields.includes(this.space.fields[index]),
    );
  }

  release(): void {
    this.assembler.release();
    this.space.team.heap.release(this.matrix.rowStarts, this.matrix.columns, this.matrix.values);
  }

  private weigh(valueWeight: number, rateWeight: number): string | undefined {
    const { scalars } = this.space;
    scalars[SCALARS.valueWeight] = valueWeight;
    scalars[SCALARS.rateWeight] = rateWeight;
    return this.inputs?.map((index) => scalars[index]).join();
  }
}
