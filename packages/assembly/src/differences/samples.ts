import { buildFunction, COORDINATES, type Expression, emit, TIME } from '@partita/formula';
import type { Nodes } from '../lumped/problem.ts';
import type { Axis } from './problem.ts';

/** Evaluates formulas at all samples of the line that starts at the node `start`. The results are stored by sample. */
export type SampleKernel = (start: number, t: number) => Float64Array;

/** The nodes of a line, or the midpoints between them, with a value for each named input at each. */
export class Samples {
  readonly count: number;
  readonly inputs: Float64Array;
  private readonly coordinates: Float64Array;

  constructor(
    private readonly nodes: Nodes,
    private readonly axis: Axis,
    places: 'nodes' | 'midpoints',
    private readonly names: readonly string[],
  ) {
    const shift = places === 'midpoints' ? axis.spacing / 2 : 0;
    this.count = places === 'midpoints' && !axis.periodic ? axis.count - 1 : axis.count;
    this.inputs = new Float64Array(this.count * names.length);
    this.coordinates = new Float64Array(this.count).map(
      (_, i) => nodes.points[i * axis.stride * nodes.dimension + axis.index] + shift,
    );
  }

  /** The loop is part of the generated code, so that the engine hoists what is constant along a line. */
  compile(expressions: readonly Expression[]): SampleKernel {
    const { nodes, axis, names, count, inputs, coordinates } = this;
    const { statements, values } = emit(expressions, (name) => {
      const direction = (COORDINATES as readonly string[]).indexOf(name);
      if (direction >= 0) return direction === axis.index ? 'coordinates[i]' : `c${direction}`;
      return name === TIME ? 't' : `inputs[i * ${names.length} + ${names.indexOf(name)}]`;
    });
    const body = [
      ...Array.from({ length: nodes.dimension }, (_, k) => `const c${k} = points[start * ${nodes.dimension} + ${k}];`),
      `for (let i = 0; i < ${count}; i++) {`,
      statements,
      ...values.map((value, k) => `outputs[i * ${values.length} + ${k}] = ${value};`),
      '}',
      'return outputs;',
    ];
    const outputs = new Float64Array(count * values.length);
    return buildFunction(['start', 't'], body.join('\n'), { points: nodes.points, coordinates, inputs, outputs });
  }
}
