import { asSource, type Definition, type Field, Functional, PointFunction, type Source } from '@partita/assembly';
import type { FieldError, Measures } from '../../simulation.ts';
import type { FormSystem } from './system.ts';

/** A scalar's own value, or a vector's length. */
function sizeAt(values: Float64Array, node: number, components: number): number {
  if (components === 1) return values[node];
  let sum = 0;
  for (let i = components * node; i < components * (node + 1); i++) sum += values[i] * values[i];
  return Math.sqrt(sum);
}

/** The least and the largest size at the nodes. A history takes them in every step, and comparisons beat `Math.min`. */
function extremes(values: Float64Array, count: number, components: number): [min: number, max: number] {
  let min = Number.POSITIVE_INFINITY;
  let max = Number.NEGATIVE_INFINITY;
  for (let node = 0; node < count; node++) {
    const size = sizeAt(values, node, components);
    if (size >= min && size <= max) continue;
    min = Math.min(min, size);
    max = Math.max(max, size);
  }
  return [min, max];
}

/** The statistics of one unknown, and its error: in L2 by quadrature, and at the nodes. */
export class FieldMeasures {
  private readonly total: Functional;
  private readonly exact?: {
    readonly squaredError: Functional;
    readonly interpolate: (out: Float64Array, x: Float64Array) => void;
  };

  constructor(
    private readonly system: FormSystem,
    private readonly field: Field,
    exact?: Definition,
  ) {
    const { forms } = system;
    const { name, path, regions, vector, components, nodes } = field;
    const integral = (formula: string, where?: Source['where'], quadrature?: number): Functional =>
      new Functional(forms, [
        {
          formula,
          path,
          where: { f: { formula: name, path }, ...where },
          over: { kind: 'cells', regions },
          quadrature,
        },
      ]);
    this.total = vector ? integral('norm(f)', {}, 2 * field.degree) : integral('f');
    if (!exact) return;
    const source = { ...asSource(exact), shape: vector ? [components] : [] };
    this.exact = {
      interpolate: new PointFunction(forms, source).interpolator(nodes),
      squaredError: integral('inner(f - exact, f - exact)', { exact: source }),
    };
  }

  measure(x: Float64Array): Measures['fields'][string] {
    const { name, nodes, components } = this.field;
    const values = this.system.forms.valuesOf(name, x);
    let [min, max] = extremes(values, nodes.count, components);
    const { ranks } = this.system.environment;
    if (ranks) [min, max] = [ranks.min(min), ranks.max(max)];
    const error = this.error(x, values);
    return { min, max, integral: this.total.value(x), ...(error && { error }) };
  }

  release(): void {
    this.total.release();
    this.exact?.squaredError.release();
  }

  private error(x: Float64Array, values: Float64Array): FieldError | undefined {
    if (!this.exact) return undefined;
    const { nodes, components, offset } = this.field;
    const { isFixed } = this.system.boundaryValues;
    const errors = new Float64Array(values.length);
    this.exact.interpolate(errors, x);
    const { distribution } = this.system.space;
    let [max, squares, free] = [0, 0, 0];
    for (let i = 0; i < errors.length; i++) {
      errors[i] -= values[i];
      const isCopy = distribution?.owns(offset + i) === false;
      if (isCopy) errors[i] = 0;
      if (isCopy || isFixed[offset + i]) continue;
      squares += errors[i] * errors[i];
      free++;
    }
    for (let node = 0; node < nodes.count; node++) max = Math.max(max, Math.abs(sizeAt(errors, node, components)));
    const ranks = distribution?.ranks;
    if (ranks) [max, squares, free] = [ranks.max(max), ranks.sum(squares), ranks.sum(free)];
    return { l2: Math.sqrt(this.exact.squaredError.value(x)), max, rms: Math.sqrt(squares / Math.max(1, free)) };
  }
}
