import { TridiagonalLines } from '@partita/kernels';
import type { Member } from '@partita/parallel';
import { type NodalFunction, nodalFunction } from '../lumped/nodal-function.ts';
import type { LineSolver, Stage } from './line-solver.ts';
import { LineStencil } from './line-stencil.ts';
import { type Axis, FREE, type GridProblem, lineCount } from './problem.ts';
import { hasAlikeLines } from './terms.ts';

/** Below this many nodes, the barriers of a pipeline cost more than its gain in locality. */
const LEAST_PIPELINED_NODES = 1 << 16;

/** The term of b(t) that one boundary condition gives to one entry. */
interface Load {
  readonly entry: number;
  readonly weight: number;
  readonly node: number;
  readonly value: NodalFunction;
  /** Where a corrected value would be given, or -1. */
  readonly sideSlot: number;
}

/** Lines that obey u' = A u + b(t) with a fixed A, which are solved in SIMD. */
export class BatchedLines implements LineSolver {
  private readonly matrix: TridiagonalLines;
  private readonly loads: Load[] = [];
  private readonly values: NodalFunction[];

  constructor(
    problem: GridProblem,
    axis: Axis,
    fields: readonly number[],
    [first, end]: readonly [start: number, end: number],
    member: Member,
  ) {
    const names = problem.fields.map(({ name }) => name);
    const atRest = new Float64Array(names.length);
    this.values = problem.conditions.map(({ expression, path }) => {
      const value = nodalFunction(expression, problem.nodes, { names }, path);
      return (node, t) => value(node, t, atRest, 0);
    });
    const stencils = fields.map((f) => new LineStencil(problem, axis, [f]));
    const sharesRows =
      problem.nodes.count >= LEAST_PIPELINED_NODES &&
      axis.index > 0 &&
      axis.index === problem.axes.length - 1 &&
      !axis.periodic &&
      fields.length === names.length &&
      hasAlikeLines(problem, axis.index);
    const [from, to] = sharesRows ? [0, lineCount(problem, axis)] : [first, end];
    const shape = {
      lines: (to - from) * fields.length,
      count: axis.count,
      stride: axis.stride * names.length,
      cyclic: axis.periodic,
    };
    const describe = (k: number, bands: Float64Array): number => {
      const stencil = stencils[k % fields.length];
      const line = from + Math.floor(k / fields.length);
      stencil.state.select(line);
      this.assemble(stencil, bands, line >= first && line < end ? this.loads : []);
      return stencil.state.entryAt(0);
    };
    this.matrix = new TridiagonalLines(member.heap, shape, describe, sharesRows ? member : undefined);
  }

  rate(stage: Stage, u: Float64Array, out: Float64Array, add: boolean): void {
    this.matrix.multiply(u, out, add);
    this.addLoads(stage, 1, out);
  }

  solve(stage: Stage, gamma: number, rhs: Float64Array, v: Float64Array): void {
    this.matrix.copy(rhs, v);
    this.addLoads(stage, gamma, v);
    this.matrix.solve(gamma, v);
  }

  correct(t: number, gamma: number, earlier: number, _u: Float64Array, increment: Float64Array): void {
    for (const { entry, weight, node, value } of this.loads) {
      increment[entry] += gamma * weight * (value(node, t) - value(node, earlier));
    }
    this.matrix.solve(gamma, increment);
  }

  addDecayRates(_t: number, _u: Float64Array, out: Float64Array): void {
    this.matrix.subtractDiagonal(out);
  }

  /** Writes the selected line's matrix to `bands`, and moves what is known to the loads. */
  private assemble(stencil: LineStencil, bands: Float64Array, loads: Load[]): void {
    const { state, jacobian } = stencil;
    const { roles } = state;
    const { count, periodic, spacing } = state.axis;
    const addLoad = (row: number, weight: number, at: number, condition: number, sideSlot: number): void => {
      loads.push({
        entry: state.entryAt(row),
        weight,
        node: state.nodeAt(at),
        value: this.values[condition],
        sideSlot,
      });
    };
    stencil.sample(0);
    stencil.linearize(0);
    for (let i = 0; i < count; i++) {
      for (let band = 0; band < 3; band++) {
        const other = periodic ? (i + band - 1 + count) % count : i + band - 1;
        const entry = roles[i] === FREE && other >= 0 && other < count ? jacobian[3 * i + band] : 0;
        const isKnown = entry !== 0 && roles[other] !== FREE;
        bands[3 * i + band] = isKnown ? 0 : entry;
        if (!isKnown) continue;
        addLoad(i, entry, other, roles[other], other % (count - 1) === 0 ? state.sideSlot(Math.sign(other), 0) : -1);
      }
    }
    for (let end = 0; end < 2; end++) {
      const row = state.slotAtEnd(end, 0);
      if (roles[row] === FREE && state.fluxAt(end, 0) >= 0) addLoad(row, 2 / spacing, row, state.fluxAt(end, 0), -1);
    }
  }

  private addLoads({ t, boundaryTime, given }: Stage, factor: number, out: Float64Array): void {
    for (const { entry, weight, node, value, sideSlot } of this.loads) {
      const corrected = given && sideSlot >= 0 ? given[sideSlot] : Number.NaN;
      out[entry] +=
        factor * weight * (Number.isNaN(corrected) ? value(node, sideSlot >= 0 ? boundaryTime : t) : corrected);
    }
  }
}
