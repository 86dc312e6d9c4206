import { isZero, product, sum, variable } from '@partita/formula';
import { LineState } from './line-state.ts';
import { type Axis, FREE, type GridProblem, indexAlong, slopeName, widthAt } from './problem.ts';
import { type SampleKernel, Samples } from './samples.ts';

export function hasMixedDerivatives({ fields }: Pick<GridProblem, 'fields'>): boolean {
  return fields.some(({ diffusion }) => diffusion.some((row, a) => row.some((entry, b) => a !== b && !isZero(entry))));
}

/**
 * The divergence, along one axis, of the flux that the slopes across it cause. A flux condition gives the whole flux, so
 * none of this passes the boundary. Away from it, a constant tensor gives the usual formula with four diagonal points.
 */
export class MixedDerivatives {
  private readonly state: LineState;
  private readonly across: readonly Axis[];
  private readonly samples: Samples;
  private readonly flux: SampleKernel;
  private readonly ahead: Float64Array;
  private readonly behind: Float64Array;

  constructor(problem: GridProblem, axis: Axis) {
    const { nodes, fields, axes } = problem;
    const across = axes.filter(({ index }) => index !== axis.index);
    const slopes = across.flatMap(({ index }) => fields.map(({ name }) => slopeName(name, index)));
    this.across = across;
    this.state = new LineState(problem, axis, [...fields.keys()]);
    this.samples = new Samples(nodes, axis, 'midpoints', [...fields.map(({ name }) => name), ...slopes]);
    this.flux = this.samples.compile(
      fields.map(({ name, diffusion }) =>
        sum(across.map(({ index }) => product(diffusion[axis.index][index], variable(slopeName(name, index))))),
      ),
    );
    [this.ahead, this.behind] = [this.state.values.slice(), this.state.values.slice()];
  }

  /** Adds the rates on one line to `out`. The vector `u` must hold its prescribed values. */
  addLine(line: number, t: number, u: Float64Array, out: Float64Array): void {
    const { state, ahead: rates } = this;
    const { size, roles, axis } = state;
    if (!state.select(line)) return;
    state.gather(u);
    this.average(state.values, 0);
    for (const [k, other] of this.across.entries()) this.average(this.slopesAlong(other, u), k + 1);
    const fluxes = this.flux(state.start, t);
    rates.fill(0);
    for (let i = 0; i < this.samples.count; i++) {
      const next = i + 1 === axis.count ? 0 : i + 1;
      for (let f = 0; f < size; f++) {
        if (roles[i * size + f] === FREE) rates[i * size + f] += fluxes[i * size + f] / widthAt(axis, i);
        if (roles[next * size + f] === FREE) rates[next * size + f] -= fluxes[i * size + f] / widthAt(axis, next);
      }
    }
    state.scatter(rates, out, true);
  }

  /** Central differences with the neighbouring lines, and one-sided ones on the boundary. */
  private slopesAlong(other: Axis, u: Float64Array): Float64Array {
    const { state, ahead, behind } = this;
    const { count, stride, spacing, periodic } = other;
    const here = indexAlong(other, state.start);
    const [before, after] = periodic ? [here - 1, here + 1] : [Math.max(0, here - 1), Math.min(count - 1, here + 1)];
    state.gather(u, behind, state.start + (((before + count) % count) - here) * stride);
    state.gather(u, ahead, state.start + ((after % count) - here) * stride);
    const scale = 1 / ((after - before) * spacing);
    for (let slot = 0; slot < ahead.length; slot++) ahead[slot] = scale * (ahead[slot] - behind[slot]);
    return ahead;
  }

  /** Writes the means of neighbouring nodes into one block of the samples' inputs. */
  private average(values: Float64Array, block: number): void {
    const { size, axis } = this.state;
    const { count, inputs } = this.samples;
    const blocks = this.across.length + 1;
    for (let i = 0; i < count; i++) {
      const next = i + 1 === axis.count ? 0 : i + 1;
      for (let f = 0; f < size; f++) {
        inputs[(i * blocks + block) * size + f] = (values[i * size + f] + values[next * size + f]) / 2;
      }
    }
  }
}
