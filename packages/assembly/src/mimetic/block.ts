// One block of cells, as expressions. The forms are written in these terms; compiling them gives straight-line code for
// the coefficients and boundary conditions at hand, and differentiating them gives exact Jacobians.
import {
  apply,
  COORDINATES,
  constant,
  type Expression,
  product,
  substitute,
  sum,
  variable,
  ZERO,
} from '@partita/formula';
import { clippedDiffusion } from '../lumped/corners.ts';
import { PIECE } from '../lumped/problem.ts';
import type { MimeticProblem } from './problem.ts';
import { added, difference, length, mean, minus, scaled, type Vector } from './vectors.ts';

/** A column and a row of a block. */
export type Place = readonly number[];

export interface RimCondition {
  readonly kind: 'value' | 'flux';
  readonly expression: Expression;
}

/** How a block meets the rim. Blocks that do so alike share their code. */
export interface Surroundings {
  /** Along each axis, for each index of the block: -1 or 1 if it lies before or after the grid, and 0 within. */
  readonly beyond: readonly (readonly number[])[];
  /** The condition of a field on the rim edge that faces a place beyond it. */
  condition(f: number, place: Place): RimCondition;
}

const HALF = constant(0.5);

/** The variable for an entry of one of the grid's arrays. `slot` counts the block's cells by rows. */
function read(array: string, slot: number, entry = 0): Expression {
  return variable(`@${array}:${slot}:${entry}`);
}

/** The name of the variable for a field's value in a cell. */
export function unknownAt(slot: number, f: number): string {
  return `@values:${slot}:${f}`;
}

export function moved(place: Place, axis: number, step: number): Place {
  return place.with(axis, place[axis] + step);
}

export class Block {
  private readonly names: string[];

  constructor(
    readonly problem: MimeticProblem,
    private readonly surroundings: Surroundings,
  ) {
    this.names = problem.fields.map(({ name }) => name);
  }

  isCell(place: Place): boolean {
    return this.axesBeyond(place).length === 0;
  }

  area(cell: Place): Expression {
    return read('areas', this.slot(cell));
  }

  centre(cell: Place): Vector {
    return [0, 1].map((axis) => read('centres', this.slot(cell), axis));
  }

  /** `corner` has a 0 or a 1 for each axis. */
  corner(cell: Place, [a, b]: Place): Vector {
    return [0, 1].map((axis) => read('corners', this.slot(cell), 2 * (a + 2 * b) + axis));
  }

  /** The weight of `place` in the value that a cell interpolates at its corner. */
  interpolationWeight(cell: Place, [a, b]: Place, place: Place): Expression {
    return read('interpolation', this.slot(cell), 9 * (a + 2 * b) + this.slot(place));
  }

  /** The outward normal of the edge at one end of an axis, as long as half that edge. */
  halfNormal(cell: Place, axis: number, end: number): Vector {
    const [from, to] = this.edge(cell, axis, end);
    const [dx, dy] = difference(to, from);
    const sign = this.problem.grid.orientation * (end === axis ? -1 : 1);
    return [product(constant(sign / 2), dy), product(constant(-sign / 2), dx)];
  }

  /** A field's value in a cell, or, for a place beyond the rim, at the nearest middle of an edge or corner of the grid. */
  value(f: number, place: Place): Expression {
    const axes = this.axesBeyond(place);
    if (axes.length === 0) return variable(unknownAt(this.slot(place), f));
    if (axes.length === 2) return this.cornerValue(f, place);
    const { kind, expression } = this.surroundings.condition(f, place);
    if (kind === 'value') return this.evaluate(expression, this.rimPoint(place));
    // The place itself holds the second cell from the rim, which gives the slope.
    const [axis] = axes;
    const cell = this.inward(place, axis);
    const [near, far] = [cell, place].map((which) => variable(unknownAt(this.slot(which), f)));
    const [depth, farDepth] = [cell, place].map((which) =>
      length(difference(this.middle(which, axis, 1), this.middle(which, axis, 0))),
    );
    return sum([near, product(apply('/', depth, sum([depth, farDepth])), minus(near, far))]);
  }

  /** What flows in through half the rim edge that faces `place`. Absent inside the grid, and where a value is prescribed. */
  inflow(f: number, place: Place): Expression | undefined {
    if (this.isCell(place)) return undefined;
    const { kind, expression } = this.surroundings.condition(f, place);
    if (kind === 'value') return undefined;
    const [axis] = this.axesBeyond(place);
    const normal = this.halfNormal(this.inward(place, axis), axis, this.endOf(place, axis));
    const values = this.names.map((_, g) => this.value(g, place));
    return product(length(normal), this.evaluate(expression, this.rimPoint(place), values));
  }

  /** The diffusion of a cell's region, as one entry or a tensor by rows, at a point and some values of the fields. */
  diffusion(f: number, cell: Place, point: Vector, values: Vector): Vector {
    const { diffusion, pieceOfCell } = this.problem.fields[f];
    const entries = diffusion.length === 1 ? [clippedDiffusion(diffusion[0], this.names)] : diffusion;
    const piece = new Map([[PIECE, pieceOfCell ? read(`pieces${f}`, this.slot(cell)) : ZERO]]);
    return entries.map((entry) => this.evaluate(substitute(entry, piece), point, values));
  }

  evaluate(expression: Expression, point: Vector, values: Vector = []): Expression {
    const coordinates = point.map((entry, axis) => [COORDINATES[axis], entry] as const);
    return substitute(expression, new Map([...coordinates, ...values.map((u, f) => [this.names[f], u] as const)]));
  }

  private slot([a, b]: Place): number {
    return a + this.problem.blocks.width * b;
  }

  private axesBeyond(place: Place): number[] {
    return [0, 1].filter((axis) => this.surroundings.beyond[axis][place[axis]] !== 0);
  }

  private endOf(place: Place, axis: number): number {
    return Number(this.surroundings.beyond[axis][place[axis]] > 0);
  }

  private inward(place: Place, axis: number): Place {
    return moved(place, axis, -this.surroundings.beyond[axis][place[axis]]);
  }

  private edge(cell: Place, axis: number, end: number): Vector[] {
    return [0, 1].map((along) => this.corner(cell, [along, along].with(axis, end)));
  }

  private middle(cell: Place, axis: number, end: number): Vector {
    return scaled(HALF, added(this.edge(cell, axis, end)));
  }

  private rimPoint(place: Place): Vector {
    const [axis] = this.axesBeyond(place);
    return this.middle(this.inward(place, axis), axis, this.endOf(place, axis));
  }

  private cornerValue(f: number, place: Place): Expression {
    const sides = [0, 1].map((axis) => this.inward(place, axis));
    const cell = this.inward(sides[0], 1);
    const point = this.corner(cell, [this.endOf(place, 0), this.endOf(place, 1)]);
    const given = sides.map((side) => this.surroundings.condition(f, side)).filter(({ kind }) => kind === 'value');
    if (given.length > 0) return mean(given.map(({ expression }) => this.evaluate(expression, point)));
    return minus(sum(sides.map((side) => this.value(f, side))), this.value(f, cell));
  }
}
