import { type Heap, tridiagonalKernels } from '@partita/kernels';
import { type NodalFunction, nodalFunction } from '../lumped/nodal-function.ts';
import type { LineSolver, Stage } from './line-solver.ts';
import { LineStencil } from './line-stencil.ts';
import { type Axis, FREE, type GridProblem } from './problem.ts';

/** The lines that the kernels take at once. */
export const BATCH = 8;
/** Automatic steps move between neighbouring rungs of their ladder, and estimate the error with one more. */
const KEPT_FACTORS = 4;

/** The term of b(t) that one boundary condition gives to one entry. */
interface Load {
  readonly entry: number;
  readonly weight: number;
  readonly node: number;
  readonly value: NodalFunction;
  /** Where a corrected value would be given, or -1. */
  readonly sideSlot: number;
}

/** Lines that obey u' = A u + b(t) with a fixed A, in SIMD. Batches with equal matrices share them, and their factors. */
export class BatchedLines implements LineSolver {
  private readonly kernels;
  private readonly stride: number;
  private readonly batches: { starts: Int32Array; matrix: number }[] = [];
  private readonly matrices: Float64Array[] = [];
  private readonly loads: Load[] = [];
  private readonly values: NodalFunction[];
  private readonly factors: { gamma: number; byMatrix: Float64Array[] }[] = [];
  private readonly work: Float64Array;

  constructor(
    problem: GridProblem,
    private readonly axis: Axis,
    fields: readonly number[],
    [first, end]: readonly [start: number, end: number],
    private readonly heap: Heap,
  ) {
    this.kernels = heap.load(tridiagonalKernels);
    this.stride = 8 * axis.stride * problem.fields.length;
    this.work = heap.float64(BATCH * axis.count);
    const names = problem.fields.map(({ name }) => name);
    const atRest = new Float64Array(names.length);
    this.values = problem.conditions.map(({ expression, path }) => {
      const value = nodalFunction(expression, problem.nodes, { names }, path);
      return (node, t) => value(node, t, atRest, 0);
    });
    const stencils = fields.map((f) => new LineStencil(problem, axis, [f]));
    const matrix = new Float64Array(3 * BATCH * axis.count);
    const total = (end - first) * fields.length;
    for (let done = 0; done < total; done += BATCH) {
      const starts = heap.int32(BATCH);
      for (let lane = 0; lane < BATCH; lane++) {
        const k = Math.min(done + lane, total - 1);
        const stencil = stencils[k % fields.length];
        stencil.state.select(first + Math.floor(k / fields.length));
        starts[lane] = 8 * stencil.state.entryAt(0);
        this.assemble(stencil, matrix.subarray(lane), k === done + lane ? this.loads : []);
      }
      this.batches.push({ starts, matrix: this.share(matrix, fields.length) });
    }
  }

  rate(stage: Stage, u: Float64Array, out: Float64Array, add: boolean): void {
    const { kernels, axis, stride, matrices } = this;
    for (const { starts, matrix } of this.batches) {
      kernels.multiply(
        starts.byteOffset,
        axis.count,
        stride,
        matrices[matrix].byteOffset,
        u.byteOffset,
        out.byteOffset,
        add,
      );
    }
    this.addLoads(stage, 1, out);
  }

  solve(stage: Stage, gamma: number, rhs: Float64Array, v: Float64Array): void {
    for (const { starts } of this.batches) {
      this.kernels.copy(starts.byteOffset, this.axis.count, this.stride, rhs.byteOffset, v.byteOffset);
    }
    this.addLoads(stage, gamma, v);
    this.invert(gamma, v);
  }

  correct(t: number, gamma: number, earlier: number, _u: Float64Array, increment: Float64Array): void {
    for (const { entry, weight, node, value } of this.loads) {
      increment[entry] += gamma * weight * (value(node, t) - value(node, earlier));
    }
    this.invert(gamma, increment);
  }

  addDecayRates(_t: number, _u: Float64Array, out: Float64Array): void {
    for (const { starts, matrix } of this.batches) {
      for (let lane = 0; lane < BATCH && starts[lane] !== starts[lane - 1]; lane++) {
        for (let i = 0; i < this.axis.count; i++) {
          out[((starts[lane] >>> 0) + i * this.stride) / 8] -= this.matrices[matrix][(3 * i + 1) * BATCH + lane];
        }
      }
    }
  }

  /** Writes the selected line's matrix into one lane, and moves what is known to the loads. */
  private assemble(stencil: LineStencil, lane: Float64Array, loads: Load[]): void {
    const { state, jacobian } = stencil;
    const { roles } = state;
    const { count, periodic, spacing } = this.axis;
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
        lane[(3 * i + band) * BATCH] = isKnown ? 0 : entry;
        if (!isKnown) continue;
        addLoad(i, entry, other, roles[other], other % (count - 1) === 0 ? state.sideSlot(Math.sign(other), 0) : -1);
      }
    }
    for (let end = 0; end < 2; end++) {
      const row = state.slotAtEnd(end, 0);
      if (roles[row] === FREE && state.fluxAt(end, 0) >= 0) addLoad(row, 2 / spacing, row, state.fluxAt(end, 0), -1);
    }
  }

  /** The index of an equal matrix among the `recent` last ones, or of a new copy. */
  private share(matrix: Float64Array, recent: number): number {
    const { matrices } = this;
    for (let index = Math.max(0, matrices.length - recent); index < matrices.length; index++) {
      const other = matrices[index];
      let same = 0;
      while (same < matrix.length && other[same] === matrix[same]) same++;
      if (same === matrix.length) return index;
    }
    return matrices.push(this.heap.float64(matrix)) - 1;
  }

  private addLoads({ t, boundaryTime, given }: Stage, factor: number, out: Float64Array): void {
    for (const { entry, weight, node, value, sideSlot } of this.loads) {
      const corrected = given && sideSlot >= 0 ? given[sideSlot] : Number.NaN;
      out[entry] +=
        factor * weight * (Number.isNaN(corrected) ? value(node, sideSlot >= 0 ? boundaryTime : t) : corrected);
    }
  }

  private invert(gamma: number, x: Float64Array): void {
    const { kernels, stride, work } = this;
    const { count, periodic } = this.axis;
    const factors = this.factorsFor(gamma);
    for (const { starts, matrix } of this.batches) {
      kernels.solve(
        starts.byteOffset,
        count,
        stride,
        factors[matrix].byteOffset,
        periodic,
        x.byteOffset,
        work.byteOffset,
      );
    }
  }

  private factorsFor(gamma: number): Float64Array[] {
    const { factors, matrices } = this;
    const { count, periodic } = this.axis;
    const found = factors.findIndex((kept) => kept.gamma === gamma);
    const reused = found >= 0 || factors.length === KEPT_FACTORS ? factors.splice(found, 1)[0] : undefined;
    const byMatrix =
      reused?.byMatrix ?? matrices.map(() => this.heap.float64(BATCH * (periodic ? 4 * count + 1 : 3 * count)));
    for (let i = 0; found < 0 && i < matrices.length; i++) {
      this.kernels.factor(count, matrices[i].byteOffset, gamma, periodic, byMatrix[i].byteOffset);
    }
    factors.unshift({ gamma, byMatrix });
    return byMatrix;
  }
}
