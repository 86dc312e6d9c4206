import { apply, constant, dependsOn, differentiate, type Expression, isZero, product } from '@partita/formula';
import { type NodalFunction, nodalFunction } from '../lumped/nodal-function.ts';
import { LineState } from './line-state.ts';
import { type Axis, FREE, type GridProblem, widthAt } from './problem.ts';
import { type SampleKernel, Samples } from './samples.ts';
import { inputsOf, termsOf } from './terms.ts';

/** One kind of term at its samples. The derivatives are stored by sample, field and input, and compiled on demand. */
class SampledTerm {
  readonly samples: Samples;
  readonly value: SampleKernel;
  private compiledSlopes?: SampleKernel;

  constructor(
    { problem, axis }: LineState,
    places: 'nodes' | 'midpoints',
    private readonly inputs: readonly string[],
    private readonly terms: readonly Expression[],
  ) {
    this.samples = new Samples(problem.nodes, axis, places, inputs);
    this.value = this.samples.compile(terms);
  }

  get slopes(): SampleKernel {
    const { samples, terms, inputs } = this;
    this.compiledSlopes ??= samples.compile(terms.flatMap((term) => inputs.map((name) => differentiate(term, name))));
    return this.compiledSlopes;
  }
}

/** A root such as sqrt(u) has no derivative at zero. Newton's method does without, and its residual is tested. */
function finiteOrZero(slope: number): number {
  return Number.isFinite(slope) ? slope : 0;
}

/** For each end, a function that is positive where the flow leaves through a layer thinner than the grid resolves. */
function outflowTests({ nodes, fields }: GridProblem, axis: Axis, f: number, inputs: string[]): NodalFunction[] {
  const velocity = fields[f].velocity[axis.index];
  const diffusion = fields[f].diffusion[axis.index][axis.index];
  if (axis.periodic || isZero(velocity) || dependsOn(velocity, inputs) || dependsOn(diffusion, inputs)) return [];
  const excess = (sign: number): Expression =>
    apply('-', product(constant((sign * axis.spacing) / 2), velocity), diffusion);
  return [-1, 1].map((sign) => nodalFunction(excess(sign), nodes));
}

/** The three-point differences of one direction, and their derivatives, at the state of one line. */
export class LineStencil {
  readonly state: LineState;
  readonly rates: Float64Array;
  /** The Jacobian: by slot, by neighbour (before, itself, after) and by that neighbour's field. */
  readonly jacobian: Float64Array;
  private readonly flux: SampledTerm;
  private readonly local?: SampledTerm;
  private readonly inverseWidths: Float64Array;
  /** For each slot, the share of the difference ahead in its slope; the rest is the difference behind. */
  private readonly leanings: Float64Array;
  private readonly outflows: NodalFunction[][];

  constructor(problem: GridProblem, axis: Axis, group: readonly number[]) {
    const state = new LineState(problem, axis, group);
    const inputs = inputsOf(problem, group, axis.index);
    const terms = group.map((f) => termsOf(problem, f, axis.index));
    const locals = terms.map(({ local }) => local);
    const { length } = state.values;
    this.state = state;
    this.rates = new Float64Array(length);
    this.jacobian = new Float64Array(3 * length * group.length);
    this.flux = new SampledTerm(
      state,
      'midpoints',
      inputs,
      terms.map(({ flux }) => flux),
    );
    if (!locals.every(isZero)) this.local = new SampledTerm(state, 'nodes', inputs, locals);
    this.inverseWidths = new Float64Array(axis.count).map((_, i) => 1 / widthAt(axis, i));
    this.leanings = new Float64Array(length).fill(1 / 2);
    if (!axis.periodic) this.leanings.fill(1, 0, group.length).fill(0, length - group.length);
    this.outflows = group.map((f) => (axis.count > 3 ? outflowTests(problem, axis, f, inputs) : []));
  }

  /** Sets `rates` from the state's values, also in slots that are no unknowns. */
  evaluate(t: number): void {
    const { state, rates, inverseWidths, flux, local } = this;
    const { size, start, values } = state;
    this.sample(t);
    if (local) rates.set(local.value(start, t));
    else rates.fill(0);
    const fluxes = flux.value(start, t);
    for (let i = 0; i < flux.samples.count; i++) {
      const next = i + 1 === inverseWidths.length ? 0 : i + 1;
      for (let k = 0; k < size; k++) {
        rates[i * size + k] += inverseWidths[i] * fluxes[i * size + k];
        rates[next * size + k] -= inverseWidths[next] * fluxes[i * size + k];
      }
    }
    this.eachInflow((slot, index) => {
      rates[slot] +=
        inverseWidths[0] * state.condition(index).value(state.nodeAt(slot), t, values, slot - (slot % size));
    });
  }

  /** Sets `jacobian` at the values of the last `evaluate` or `sample`, with derived ends eliminated. */
  linearize(t: number): void {
    const { state, jacobian, inverseWidths } = this;
    const { size, values } = state;
    jacobian.fill(0);
    this.addFluxSlopes(t);
    if (this.local) this.addLocalSlopes(this.local.slopes(state.start, t));
    this.eachInflow((slot, index) => {
      state.condition(index).slopes.forEach((slope, g) => {
        jacobian[(3 * slot + 1) * size + g] +=
          inverseWidths[0] * slope(state.nodeAt(slot), t, values, slot - (slot % size));
      });
    });
    if (state.problem.oneSided) this.eliminateEnds();
  }

  /** Takes the means and differences of the state's values. */
  sample(t: number): void {
    const { values, size, axis } = this.state;
    const { count, inputs: between } = this.flux.samples;
    const inverseSpacing = 1 / axis.spacing;
    for (let i = 0; i < count; i++) {
      const next = i + 1 === axis.count ? 0 : i + 1;
      for (let k = 0; k < size; k++) {
        const here = values[i * size + k];
        const there = values[next * size + k];
        between[2 * i * size + k] = (here + there) / 2;
        between[(2 * i + 1) * size + k] = (there - here) * inverseSpacing;
      }
    }
    if (!this.local) return;
    this.leanUpwind(t);
    const { leanings } = this;
    const { inputs } = this.local.samples;
    for (let i = 0; i < axis.count; i++) {
      const behind = (2 * (i === 0 ? count - 1 : i - 1) + 1) * size;
      const ahead = (2 * (i === count ? 0 : i) + 1) * size;
      for (let k = 0; k < size; k++) {
        const leaning = leanings[i * size + k];
        inputs[2 * i * size + k] = values[i * size + k];
        inputs[(2 * i + 1) * size + k] = leaning * between[ahead + k] + (1 - leaning) * between[behind + k];
      }
    }
  }

  /** A central difference would spread an unresolved layer at a prescribed value upstream (Hundsdorfer 1998, 6.3). */
  private leanUpwind(t: number): void {
    const { state, outflows, leanings } = this;
    for (let k = 0; k < state.size; k++) {
      for (let end = 0; end < outflows[k].length; end++) {
        const last = state.slotAtEnd(end, k);
        const inner = end === 0 ? last + state.size : last - state.size;
        const isUpwind = state.roles[last] >= 0 && outflows[k][end](state.nodeAt(inner), t) > 0;
        leanings[inner] = isUpwind ? 1 - end : 1 / 2;
      }
    }
  }

  private eachInflow(visit: (slot: number, condition: number) => void): void {
    const { state } = this;
    for (let end = 0; end < 2 && !state.problem.oneSided; end++) {
      for (let k = 0; k < state.size; k++)
        if (state.fluxAt(end, k) >= 0) visit(state.slotAtEnd(end, k), state.fluxAt(end, k));
    }
  }

  private addFluxSlopes(t: number): void {
    const { jacobian, inverseWidths, flux } = this;
    const { size, start, axis } = this.state;
    const slopes = flux.slopes(start, t);
    for (let i = 0; i < flux.samples.count; i++) {
      const next = i + 1 === axis.count ? 0 : i + 1;
      for (let k = 0; k < size; k++) {
        const row = 3 * (i * size + k) * size;
        const nextRow = 3 * (next * size + k) * size;
        for (let g = 0, at = 2 * (i * size + k) * size; g < size; g++, at++) {
          const byMean = finiteOrZero(slopes[at]) / 2;
          const bySlope = slopes[at + size] / axis.spacing;
          jacobian[row + size + g] += inverseWidths[i] * (byMean - bySlope);
          jacobian[row + 2 * size + g] += inverseWidths[i] * (byMean + bySlope);
          jacobian[nextRow + g] -= inverseWidths[next] * (byMean - bySlope);
          jacobian[nextRow + size + g] -= inverseWidths[next] * (byMean + bySlope);
        }
      }
    }
  }

  private addLocalSlopes(slopes: Float64Array): void {
    const { jacobian, leanings } = this;
    const { size, axis } = this.state;
    for (let slot = 0; slot < leanings.length; slot++) {
      for (let g = 0; g < size; g++) {
        const leaning = leanings[slot - (slot % size) + g];
        const bySlope = slopes[(2 * slot + 1) * size + g] / axis.spacing;
        jacobian[3 * slot * size + g] -= (1 - leaning) * bySlope;
        jacobian[(3 * slot + 1) * size + g] += finiteOrZero(slopes[2 * slot * size + g]) + (1 - 2 * leaning) * bySlope;
        jacobian[(3 * slot + 2) * size + g] += leaning * bySlope;
      }
    }
  }

  private eliminateEnds(): void {
    const { state, jacobian } = this;
    const { size, gains, roles } = state;
    for (let end = 0; end < 2; end++) {
      for (let k = 0; k < size; k++) {
        const slot = state.slotAtEnd(end, k) + (end === 0 ? size : -size);
        for (let g = 0; g < size && roles[slot] === FREE; g++) {
          const coupling = gains[end * size + g] * jacobian[(3 * slot + 2 * end) * size + g];
          jacobian[(3 * slot + 1) * size + g] += 4 * coupling;
          jacobian[(3 * slot + 2 - 2 * end) * size + g] -= coupling;
        }
      }
    }
  }
}
