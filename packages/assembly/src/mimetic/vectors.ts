// Vectors of expressions.
import { apply, constant, dot, type Expression, product, sum } from '@partita/formula';

export type Vector = readonly Expression[];

export function minus(a: Expression, b: Expression): Expression {
  return apply('-', a, b);
}

export function mean(terms: readonly Expression[]): Expression {
  return product(constant(1 / terms.length), sum(terms));
}

export function length(a: Vector): Expression {
  return apply('sqrt', dot(a, a));
}

export function scaled(factor: Expression, a: Vector): Vector {
  return a.map((entry) => product(factor, entry));
}

export function added(vectors: readonly Vector[]): Vector {
  return [0, 1].map((axis) => sum(vectors.map((vector) => vector[axis])));
}

export function difference(a: Vector, b: Vector): Vector {
  return a.map((entry, axis) => minus(entry, b[axis]));
}

/** A coefficient, given as one entry or a tensor by rows, times a vector. */
export function transformed(coefficient: Vector, a: Vector): Vector {
  return coefficient.length === 1 ? scaled(coefficient[0], a) : [0, 2].map((row) => dot(a, coefficient.slice(row)));
}
