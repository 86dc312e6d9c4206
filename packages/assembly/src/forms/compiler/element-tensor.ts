import {
  apply,
  compile,
  constant,
  type Expression,
  isAffine,
  isZero,
  ONE,
  product,
  substitute,
  sum,
  variable,
  ZERO,
} from '@partita/formula';
import { basisFunctions, REFERENCE, range } from '../elements/lagrange.ts';
import type { Rule } from '../elements/quadrature.ts';
import { type Atom, dependence, parseAtom, replacer } from '../language/atoms.ts';
import { addTerm, CellMap, loaded, referenceDerivative } from './cell-map.ts';

/** What fixes the shape of a kernel. */
export interface Layout {
  readonly cellDimension: number;
  readonly spaceDimension: number;
  readonly sideCount: number;
  readonly isFacet: boolean;
  readonly isCurved: boolean;
  /** In the cell's reference coordinates, also on a facet. Without points, the basis stays a function of them. */
  readonly rule: Rule;
  /** Unknown fields first. */
  readonly fields: readonly { readonly degree: number }[];
}

/** A coefficient times derivatives of no basis function (a functional), of one (a vector) or of two (a matrix). */
export interface Term {
  readonly coefficient: Expression;
  readonly factors: readonly Atom[];
}

/** The terms that share the field, component and side of each factor, by the reference derivatives of the factors. */
export interface Block {
  readonly factors: readonly Atom[];
  readonly terms: Map<string, Expression>;
}

/** The value of an integral over the reference cell: `exact` plus the quadrature sum of each of `sums` times its factor. */
export interface Entry {
  readonly exact: Expression;
  readonly sums: readonly (readonly [factor: Expression, summand: Expression])[];
}

export const WEIGHT = '@w';
export const isPointVariable = (name: string): boolean => name === WEIGHT || REFERENCE.some((r) => r === name);
const blockKey = (factors: readonly Atom[]): string =>
  factors.map(({ index, component, side }) => [index, component, side]).join(' ');

/** A basis function's derivative, with its values at the quadrature points. */
interface Shape {
  readonly expression: Expression;
  readonly values: number[];
}

/** A coefficient as a sum of factors that are constant on a cell, each times a shape or, without one, times 1. */
type Expansion = readonly (readonly [factor: Expression, profile?: Shape])[];

/** Pulls the terms of an integral back to the reference cell, and writes the entries of its element tensor. */
export class ElementTensor {
  readonly blocks = new Map<string, Block>();
  readonly maps: CellMap[];
  private readonly varies = dependence(isPointVariable);
  private readonly shapes = new Map<string, Shape[]>();
  private readonly expansions = new Map<Expression, Expansion | undefined>();

  constructor(
    private readonly layout: Layout,
    terms: readonly Term[],
  ) {
    const { cellDimension, spaceDimension, isCurved, isFacet } = layout;
    this.maps = range(layout.sideCount).map(
      (side) => new CellMap(cellDimension, spaceDimension, side, isCurved, isFacet),
    );
    const resolve = replacer((name) => this.valueOf(parseAtom(name)));
    for (const { coefficient, factors } of terms) {
      const block = this.blocks.get(blockKey(factors)) ?? { factors, terms: new Map() };
      this.blocks.set(blockKey(factors), block);
      const expand = (factor: Expression, keys: string[]): void => {
        const next = factors[keys.length];
        if (!next) addTerm(block.terms, keys.join(), product(factor, resolve(coefficient)));
        else
          for (const [key, part] of this.maps[next.side].operator(next.axes))
            expand(product(factor, part), [...keys, key]);
      };
      expand(this.maps[0].density, []);
    }
  }

  nodeCount({ index }: Atom): number {
    return this.shapesOf(index, '').length;
  }

  /** The entry of `block` for one local node of each factor. */
  entry({ factors, terms }: Block, nodes: readonly number[]): Entry {
    const { weights } = this.layout.rule;
    let exact = ZERO;
    const sums: [Expression, Expression][] = [];
    const byFirstShape = new Map<Expression, Expression>();
    for (const [key, coefficient] of terms) {
      const keys = key.split(',');
      const shapes = factors.map(({ index }, k) => this.shapesOf(index, keys[k])[nodes[k]]);
      const [first = ONE, second = ONE] = shapes.map(({ expression }) => expression);
      if (isZero(first) || isZero(second)) continue;
      const expansion = this.expand(coefficient);
      for (const [factor, profile] of expansion ?? []) {
        let integral = 0;
        weights.forEach((weight, q) => {
          integral += shapes.reduce((total, { values }) => total * values[q], weight * (profile?.values[q] ?? 1));
        });
        // Rounding in the rule must not hide the zeros of the reference integrals.
        if (Math.abs(integral) > 1e-14) exact = apply('+', exact, product(constant(integral), factor));
      }
      if (expansion) continue;
      const weighted = (shape: Expression): Expression => product(variable(WEIGHT), shape);
      if (this.varies(first)) addTerm(byFirstShape, first, product(coefficient, second));
      else sums.push([first, product(coefficient, weighted(second))]);
    }
    const summands = Array.from(byFirstShape, ([shape, rest]) => product(product(variable(WEIGHT), shape), rest));
    if (summands.length > 0) sums.push([ONE, sum(summands)]);
    return { exact, sums };
  }

  /** A coefficient that is constant or linear on a cell, as factors on shapes whose integrals are known beforehand. */
  private expand(coefficient: Expression): Expansion | undefined {
    if (!this.varies(coefficient)) return [[coefficient]];
    const corners = this.shapesOfDegree(1, '');
    if (!this.expansions.has(coefficient)) {
      const pays = this.layout.rule.weights.length >= corners.length && isAffine(coefficient, REFERENCE);
      const at = (corner: number): Expression =>
        substitute(coefficient, new Map(REFERENCE.map((name, k) => [name, k + 1 === corner ? ONE : ZERO])));
      this.expansions.set(coefficient, pays ? corners.map((shape, corner) => [at(corner), shape]) : undefined);
    }
    return this.expansions.get(coefficient);
  }

  private shapesOf(field: number, directions: string): Shape[] {
    return this.shapesOfDegree(this.layout.fields[field].degree, directions);
  }

  private shapesOfDegree(degree: number, directions: string): Shape[] {
    const { cellDimension, rule } = this.layout;
    const key = `${degree} ${directions}`;
    const shapes =
      this.shapes.get(key) ??
      basisFunctions(cellDimension, degree).map((phi) => {
        const expression = referenceDerivative(phi, directions);
        const evaluate = compile(expression, REFERENCE);
        const values = rule.points.map((point) => evaluate(...point));
        const isUniform = values.length > 0 && values.every((value) => value === values[0]);
        return { expression: isUniform ? constant(values[0]) : expression, values };
      });
    this.shapes.set(key, shapes);
    return shapes;
  }

  /** An atom in terms of the cell's points and nodal values. Scalars and test functions stay as they are. */
  valueOf(part: Atom | undefined): Expression | undefined {
    if (!part || part.kind === 'scalar' || part.kind === 'test') return undefined;
    const { kind, index, component, side, axes } = part;
    const map = this.maps[side];
    if (kind === 'size') return map.size;
    if (kind === 'position' || kind === 'normal') return map.derivative(map[kind][component], axes);
    const interpolant = (directions: string): Expression =>
      sum(
        this.shapesOf(index, directions).map(({ expression }, node) =>
          product(expression, loaded(kind, side, node, index, component)),
        ),
      );
    return sum(Array.from(map.operator(axes), ([directions, factor]) => product(factor, interpolant(directions))));
  }
}
