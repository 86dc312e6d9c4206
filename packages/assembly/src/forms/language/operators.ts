import { InputError } from '@partita/diagnostics';
import {
  apply,
  constant,
  differentiate,
  type Expression,
  ONE,
  product,
  sum,
  variablesOf,
  ZERO,
} from '@partita/formula';
import { range } from '../elements/lagrange.ts';
import { atom, EITHER, NOWHERE, parseAtom, SCALARS } from './atoms.ts';
import * as tensors from './tensor.ts';
import { describe, map, scalar, type Tensor } from './tensor.ts';

/** What derivatives need to know of the problem. */
export interface Setting {
  readonly spaceDimension: number;
  readonly cellDimension: number;
  /** Fields from this index on are given. */
  readonly unknownCount: number;
  /** For each field, whether its time derivative is known. */
  readonly hasRate: readonly boolean[];
}

function chainRule(f: Expression, slopeOf: (name: string) => Expression): Expression {
  return sum([...variablesOf(f)].map((name) => product(differentiate(f, name), slopeOf(name))));
}

export function spaceDerivative(f: Expression, axis: number, setting: Setting): Expression {
  return chainRule(f, (name) => {
    const part = parseAtom(name);
    if (!part || part.kind === 'scalar' || part.kind === 'size') return ZERO;
    if (part.side === EITHER) {
      throw new InputError(
        'a gradient differs across an interface: put it in inside(), outside(), jump() or average()',
      );
    }
    // On a surface the gradient is tangential, so that of the position is not the identity.
    const isFlat = setting.cellDimension === setting.spaceDimension;
    if (part.kind === 'position' && isFlat) return part.component === axis ? ONE : ZERO;
    return atom({ ...part, axes: [...part.axes, axis] });
  });
}

function timeDerivative(f: Expression, { hasRate }: Setting): Expression {
  return chainRule(f, (name) => {
    const part = parseAtom(name);
    if (part?.kind === 'test') throw new InputError('a test function has no time derivative');
    if (part?.kind === 'rate') throw new InputError('only first time derivatives are allowed; add a field for dt(...)');
    if (part?.kind !== 'value') return part?.kind === 'scalar' && part.index === SCALARS.time ? ONE : ZERO;
    if (!hasRate[part.index]) throw new InputError('the time derivative of a given field is not known');
    return atom({ ...part, kind: 'rate' });
  });
}

/** The first variation: of an unknown field, its test function; of an energy density, the residual of its minimum. */
function variation(f: Expression, { unknownCount }: Setting): Expression {
  return chainRule(f, (name) => {
    const part = parseAtom(name);
    if (part?.kind === 'test') throw new InputError('test() takes an expression of the fields, without test functions');
    const varies = part?.kind === 'value' && part.index < unknownCount && part.side !== NOWHERE;
    return varies ? atom({ ...part, kind: 'test' }) : ZERO;
  });
}

function gradient(a: Tensor, setting: Setting): Tensor {
  const axes = range(setting.spaceDimension);
  return {
    shape: [...a.shape, axes.length],
    entries: a.entries.flatMap((entry) => axes.map((axis) => spaceDerivative(entry, axis, setting))),
  };
}

function divergence(a: Tensor, setting: Setting): Tensor {
  const size = setting.spaceDimension;
  if (a.shape.at(-1) !== size) {
    throw new InputError(`div needs a vector of ${size} or a matrix with ${size} columns, not ${describe(a)}`);
  }
  const entries = range(a.entries.length / size).map((row) =>
    sum(range(size).map((axis) => spaceDerivative(a.entries[row * size + axis], axis, setting))),
  );
  return { shape: a.shape.slice(0, -1), entries };
}

function curl(a: Tensor, setting: Setting): Tensor {
  const size = setting.spaceDimension;
  const slope = (axis: number, component: number): Expression => spaceDerivative(a.entries[component], axis, setting);
  if (size === 2 && a.shape.length === 0) return tensors.vector([slope(1, 0), apply('negate', slope(0, 0))]);
  if (size > 1 && String(a.shape) === String(size)) return tensors.alternate(size, slope);
  throw new InputError(`${describe(a)} has no curl in ${size} dimensions`);
}

export function half(a: Tensor): Tensor {
  return map(a, (entry) => product(constant(0.5), entry));
}

function withTranspose(operation: '+' | '-', a: Tensor): Tensor {
  tensors.squareSize(a);
  return half(tensors.combine(operation, a, tensors.transpose(a)));
}

export const UNARY: ReadonlyMap<string, (a: Tensor, setting: Setting) => Tensor> = new Map(
  Object.entries({
    grad: gradient,
    div: divergence,
    curl,
    dt: (a: Tensor, setting: Setting) => map(a, (entry) => timeDerivative(entry, setting)),
    test: (a: Tensor, setting: Setting) => map(a, (entry) => variation(entry, setting)),
    sym: (a: Tensor) => withTranspose('+', a),
    skew: (a: Tensor) => withTranspose('-', a),
    tr: (a: Tensor) => scalar(tensors.inner(a, tensors.identity(tensors.squareSize(a)))),
    transpose: tensors.transpose,
    det: (a: Tensor) => scalar(tensors.determinant(a)),
    inv: tensors.inverse,
    norm: (a: Tensor) => scalar(tensors.norm(a)),
  }),
);

export const BINARY: ReadonlyMap<string, (a: Tensor, b: Tensor) => Tensor> = new Map(
  Object.entries({
    dot: tensors.dot,
    inner: (a: Tensor, b: Tensor) => scalar(tensors.inner(a, b)),
    outer: tensors.outer,
    cross: tensors.cross,
  }),
);

export function scalarsOf(user: string, operands: readonly Tensor[]): Expression[] {
  const other = operands.find(({ shape }) => shape.length > 0);
  if (other) throw new InputError(`'${user}' needs a scalar, not ${describe(other)}`);
  return operands.map(({ entries }) => entries[0]);
}

export function operate(operator: Parameters<typeof apply>[0], operands: readonly Tensor[]): Tensor {
  const [a, b, c] = operands;
  switch (operator) {
    case '+':
    case '-':
      return tensors.combine(operator, a, b);
    case 'negate':
      return map(a, (entry) => apply(operator, entry));
    case '*':
      if (a.shape.length === 1 && b.shape.length === 1) {
        throw new InputError("'*' between two vectors is ambiguous: write dot(a, b) or outer(a, b)");
      }
      return a.shape.length > 0 && b.shape.length > 0 ? tensors.dot(a, b) : tensors.outer(a, b);
    case '/':
      return map(a, (entry) => apply(operator, entry, ...scalarsOf(operator, [b])));
    case 'if':
      tensors.requireSameShape('choose between', b, c);
      return map(b, (entry, i) => apply(operator, ...scalarsOf(operator, [a]), entry, c.entries[i]));
    case '^': {
      // The square of a norm has a derivative at zero, although the norm has none.
      const [base, exponent] = scalarsOf(operator, operands);
      const isSquare = exponent.kind === 'constant' && exponent.value === 2;
      const isRoot = base.kind === 'apply' && base.operation === 'sqrt';
      return scalar(isSquare && isRoot ? base.operands[0] : apply(operator, base, exponent));
    }
    default:
      return scalar(apply(operator, ...scalarsOf(operator, operands)));
  }
}
