import { apply, differentiate, type Expression, ONE, product, sum, variable, ZERO } from '@partita/formula';
import { LOCAL_EDGES } from '@partita/mesh';
import { basisFunctions, REFERENCE, range } from '../elements/lagrange.ts';
import * as tensors from '../language/tensor.ts';

/** Derivatives in reference directions, each keyed by its sorted digits, with their coefficients. */
export type Operator = Map<string, Expression>;

/** The variable for one number that a kernel reads from memory. */
export function loaded(what: 'point' | 'value' | 'rate', ...indices: number[]): Expression {
  return variable([what, ...indices].join(' '));
}

export function referenceDerivative(f: Expression, directions: string): Expression {
  return [...directions].reduce((slope, direction) => differentiate(slope, REFERENCE[Number(direction)]), f);
}

export function addTerm<Key>(terms: Map<Key, Expression>, key: Key, term: Expression): void {
  terms.set(key, apply('+', terms.get(key) ?? ZERO, term));
}

/**
 * The map from the reference simplex to a cell, as expressions of the cell's points. On a facet, the cell's vertices
 * are taken in an order that puts the facet where the last reference coordinate is zero.
 */
export class CellMap {
  readonly position: Expression[];
  /** The longest edge. */
  readonly size: Expression;
  /** The ratio of a small measure on the cell or facet to its reference measure. */
  readonly density: Expression;
  /** The outward normal of the facet, or else the normal of a surface or curve. */
  readonly normal: readonly Expression[];
  /** The gradient of each reference coordinate. */
  readonly gradients: tensors.Tensor[];

  constructor(dimension: number, spaceDimension: number, side: number, isCurved: boolean, isFacet: boolean) {
    const axes = range(spaceDimension);
    const point = (node: number, axis: number): Expression => loaded('point', side, node, axis);
    const chord = (from: number, to: number, axis: number): Expression =>
      apply('-', point(to, axis), point(from, axis));
    // Differences of points lose no digits on a mesh far from the origin.
    const basis = basisFunctions(dimension, isCurved ? 2 : 1);
    this.position = axes.map((axis) =>
      sum(basis.map((phi, node) => (node === 0 ? point(0, axis) : product(phi, chord(0, node, axis))))),
    );
    const squares = LOCAL_EDGES[dimension].map(([a, b]) =>
      sum(axes.map((axis) => product(chord(a, b, axis), chord(a, b, axis)))),
    );
    this.size = apply('sqrt', squares.length > 1 ? apply('max', ...squares) : squares[0]);

    const jacobian = tensors.matrix(spaceDimension, dimension, (i, j) => differentiate(this.position[i], REFERENCE[j]));
    const tangents = tensors.transpose(jacobian);
    const isFlat = dimension === spaceDimension;
    const square = isFlat ? jacobian : tensors.dot(tangents, jacobian);
    const inverse = isFlat ? tensors.inverse(square) : tensors.dot(tensors.inverse(square), tangents);
    this.gradients = range(dimension).map((row) => tensors.slice(inverse, row));
    this.density = apply(isFlat ? 'abs' : 'sqrt', tensors.determinant(square));

    let direction = tensors.vector([]);
    if (isFacet) direction = tensors.map(this.gradients[dimension - 1], (entry) => apply('negate', entry));
    else if (dimension === 2 && !isFlat)
      direction = tensors.cross(tensors.slice(tangents, 0), tensors.slice(tangents, 1));
    else if (!isFlat) direction = tensors.vector([tangents.entries[1], apply('negate', tangents.entries[0])]);
    const length = tensors.norm(direction);
    this.normal = direction.entries.map((entry) => apply('/', entry, length));
    if (isFacet) this.density = product(this.density, length);
  }

  /** The derivative along the `axes` of space, one after the other, in terms of reference derivatives. */
  operator(axes: readonly number[]): Operator {
    let terms: Operator = new Map([['', ONE]]);
    for (const axis of axes) {
      const next: Operator = new Map();
      for (const [directions, coefficient] of terms) {
        this.gradients.forEach(({ entries }, r) => {
          addTerm(next, [...directions, r].sort().join(''), product(entries[axis], coefficient));
          const slope = differentiate(coefficient, REFERENCE[r]);
          if (slope.kind !== 'constant') addTerm(next, directions, product(entries[axis], slope));
        });
      }
      terms = next;
    }
    return terms;
  }

  derivative(f: Expression, axes: readonly number[]): Expression {
    return sum(Array.from(this.operator(axes), ([key, factor]) => product(factor, referenceDerivative(f, key))));
  }
}
