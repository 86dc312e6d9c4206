import { InputError } from '@partita/diagnostics';
import { apply, type Expression, ONE, product, sum, ZERO } from '@partita/formula';
import { range } from '../elements/lagrange.ts';

/** Scalar expressions in row-major order. A scalar has the shape `[]`. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly entries: readonly Expression[];
}

export function scalar(entry: Expression): Tensor {
  return { shape: [], entries: [entry] };
}

export function vector(entries: readonly Expression[]): Tensor {
  return { shape: [entries.length], entries };
}

export function matrix(rows: number, columns: number, entry: (i: number, j: number) => Expression): Tensor {
  return { shape: [rows, columns], entries: range(rows).flatMap((i) => range(columns).map((j) => entry(i, j))) };
}

export function identity(size: number): Tensor {
  return matrix(size, size, (i, j) => (i === j ? ONE : ZERO));
}

export function describe({ shape }: Pick<Tensor, 'shape'>): string {
  if (shape.length < 2) return shape.length === 0 ? 'a scalar' : `a vector of ${shape[0]}`;
  return `a ${shape.join(' x ')} ${shape.length === 2 ? 'matrix' : 'tensor'}`;
}

export function map(a: Tensor, change: (entry: Expression, index: number) => Expression): Tensor {
  return { shape: a.shape, entries: a.entries.map(change) };
}

export function requireSameShape(action: string, a: Tensor, b: Tensor): void {
  if (String(a.shape) !== String(b.shape)) throw new InputError(`cannot ${action} ${describe(a)} and ${describe(b)}`);
}

export function combine(operation: '+' | '-', a: Tensor, b: Tensor): Tensor {
  requireSameShape(operation === '+' ? 'add' : 'subtract', a, b);
  return map(a, (entry, i) => apply(operation, entry, b.entries[i]));
}

export function stack(items: readonly Tensor[]): Tensor {
  if (items.length === 0) throw new InputError('a list needs at least one entry');
  for (const item of items) requireSameShape('make a list of', items[0], item);
  return { shape: [items.length, ...items[0].shape], entries: items.flatMap((item) => item.entries) };
}

export function slice(a: Tensor, index: number | undefined): Tensor {
  const [length, ...shape] = a.shape;
  if (length === undefined) throw new InputError('a scalar has no entries to index');
  if (index === undefined || !Number.isInteger(index) || index < 0 || index >= length) {
    throw new InputError(`an index of ${describe(a)} must be a whole number from 0 to ${length - 1}`);
  }
  const size = a.entries.length / length;
  return { shape, entries: a.entries.slice(index * size, (index + 1) * size) };
}

export function outer(a: Tensor, b: Tensor): Tensor {
  return { shape: [...a.shape, ...b.shape], entries: a.entries.flatMap((x) => b.entries.map((y) => product(x, y))) };
}

export function inner(a: Tensor, b: Tensor): Expression {
  requireSameShape('take the inner product of', a, b);
  return sum(a.entries.map((entry, i) => product(entry, b.entries[i])));
}

/** Contracts the last index of `a` with the first of `b`. */
export function dot(a: Tensor, b: Tensor): Tensor {
  const [length] = b.shape;
  if (a.shape.at(-1) !== length) {
    throw new InputError(`cannot take the dot product of ${describe(a)} and ${describe(b)}`);
  }
  if (length === undefined) return outer(a, b);
  const columns = b.entries.length / length;
  const { entries } = matrix(a.entries.length / length, columns, (i, j) =>
    sum(range(length).map((k) => product(a.entries[i * length + k], b.entries[k * columns + j]))),
  );
  return { shape: [...a.shape.slice(0, -1), ...b.shape.slice(1)], entries };
}

export function transpose(a: Tensor): Tensor {
  if (a.shape.length !== 2) throw new InputError(`a matrix is needed here, not ${describe(a)}`);
  const [rows, columns] = a.shape;
  return matrix(columns, rows, (i, j) => a.entries[j * columns + i]);
}

export function squareSize(a: Tensor): number {
  if (a.shape.length === 2 && a.shape[0] === a.shape[1]) return a.shape[0];
  throw new InputError(`a square matrix is needed here, not ${describe(a)}`);
}

function cofactor(a: Tensor, row: number, column: number): Expression {
  const [size] = a.shape;
  const entries = a.entries.filter((_, k) => Math.floor(k / size) !== row && k % size !== column);
  const minor = size === 1 ? ONE : determinant({ shape: [size - 1, size - 1], entries });
  return (row + column) % 2 === 0 ? minor : apply('negate', minor);
}

export function determinant(a: Tensor): Expression {
  const size = squareSize(a);
  if (size > 4) throw new InputError(`${describe(a)} is too large to invert or expand; the limit is 4 x 4`);
  return sum(range(size).map((j) => product(a.entries[j], cofactor(a, 0, j))));
}

export function inverse(a: Tensor): Tensor {
  const scale = apply('/', ONE, determinant(a));
  return matrix(a.shape[0], a.shape[0], (i, j) => product(cofactor(a, j, i), scale));
}

/** The vector `e_ijk term(j, k)`; in two dimensions, its third entry alone. */
export function alternate(size: number, term: (j: number, k: number) => Expression): Tensor {
  const entry = (j: number, k: number): Expression => apply('-', term(j, k), term(k, j));
  return size === 2 ? scalar(entry(0, 1)) : vector([entry(1, 2), entry(2, 0), entry(0, 1)]);
}

export function cross(a: Tensor, b: Tensor): Tensor {
  requireSameShape('take the cross product of', a, b);
  if (!['2', '3'].includes(String(a.shape))) throw new InputError(`cross needs vectors of 2 or 3, not ${describe(a)}`);
  return alternate(a.shape[0], (j, k) => product(a.entries[j], b.entries[k]));
}

export function norm(a: Tensor): Expression {
  return a.shape.length === 0 ? apply('abs', a.entries[0]) : apply('sqrt', inner(a, a));
}
