import type { Expression } from '@partita/formula';
import { type NodalFunction, nodalFunction } from '../lumped/nodal-function.ts';
import type { LineStencil } from './line-stencil.ts';
import { type Axis, type GridProblem, indexAlong, lineCount, lineStart, lineThrough } from './problem.ts';

/** One side of the grid, as a grid of its own. Its arrays hold all fields for each line that ends on it. */
export class Side {
  readonly length: number;
  /** For each field, whether its values are prescribed on the whole side. */
  readonly isPrescribed: readonly boolean[];
  private readonly nodes: Int32Array;
  private readonly entries: Int32Array;

  constructor(
    private readonly problem: GridProblem,
    private readonly axis: Axis,
    end: number,
    private readonly formulas: SideFormulas,
  ) {
    const { fields, roles } = problem;
    const size = fields.length;
    const nodes = new Int32Array(lineCount(problem, axis)).map(
      (_, line) => lineStart(axis, line) + end * (axis.count - 1) * axis.stride,
    );
    this.nodes = nodes;
    this.length = nodes.length * size;
    this.entries = new Int32Array(this.length).map((_, slot) => nodes[Math.floor(slot / size)] * size + (slot % size));
    this.isPrescribed = fields.map((_, f) => nodes.every((node) => roles[node * size + f] >= 0));
  }

  /** The prescribed values at time t, and those of `u` where there are none. */
  values(t: number, u: Float64Array): Float64Array {
    const { nodes, entries, formulas } = this;
    const { roles, fields } = this.problem;
    return new Float64Array(this.length).map((_, slot) => {
      const role = roles[entries[slot]];
      return role >= 0 ? formulas.conditions[role](nodes[Math.floor(slot / fields.length)], t) : u[entries[slot]];
    });
  }

  reaction(t: number, values: Float64Array): Float64Array {
    const { reactions } = this.formulas;
    return values.map((_, slot) => {
      const f = slot % reactions.length;
      return reactions[f](this.nodes[(slot - f) / reactions.length], t, values, slot - f);
    });
  }

  /** The part of a direction that runs along this side, by the same stencil as inside. */
  differences(stencil: LineStencil, t: number, values: Float64Array): Float64Array {
    const { state } = stencil;
    const along = state.axis;
    const stride = along.index < this.axis.index ? along.stride : along.stride / this.axis.count;
    const rates = new Float64Array(this.length);
    this.nodes.forEach((node, first) => {
      if (indexAlong(along, node) > 0) return;
      state.select(lineThrough(along, node));
      state.gather(values, state.values, first, stride);
      stencil.evaluate(t);
      state.scatter(stencil.rates, rates, false, first, stride);
    });
    return rates;
  }
}

interface SideFormulas {
  readonly conditions: readonly NodalFunction[];
  readonly reactions: readonly NodalFunction[];
}

/** The two sides of each axis; a periodic one has none. */
export function sidesOf(problem: GridProblem, reactions: readonly Expression[]): Side[][] {
  const { nodes, fields, conditions, axes } = problem;
  const names = fields.map(({ name }) => name);
  const formulas = {
    conditions: conditions.map(({ expression, path }) => nodalFunction(expression, nodes, { names }, path)),
    reactions: reactions.map((reaction) => nodalFunction(reaction, nodes, { names })),
  };
  return axes.map((axis) => (axis.periodic ? [] : [0, 1].map((end) => new Side(problem, axis, end, formulas))));
}
