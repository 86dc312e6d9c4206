import { defineJob, type Member, shared, shareOf, Team } from '@partita/parallel';
import type { DataArray } from '../compiler/access.ts';
import type { Term } from '../compiler/element-tensor.ts';
import { buildKernel, compileKernels, type KernelSource, type Scatter } from '../compiler/kernel.ts';
import { statementCount } from '../compiler/staging.ts';
import { atomsOf } from '../language/atoms.ts';
import { BLOCK, type Schedule } from '../space/batch.ts';
import type { FormSpace } from '../space/form-space.ts';
import type { Piece } from './pieces.ts';

interface Task {
  readonly kernels: readonly KernelSource[];
  readonly schedule: Schedule;
}

/** Below this many statements in all, waking the team costs more than it saves. */
const LEAST_SHARED_WORK = 200_000;

const assemblyJob = defineJob('assembly/forms', (input: readonly Task[], member: Member) => {
  const tasks = input.map(({ kernels, schedule }) => ({ kernels: kernels.map(buildKernel), schedule }));
  return {
    assemble(out: Float64Array, x: Float64Array, rate: Float64Array): void {
      out.fill(0, ...shareOf(member, out.length, 8));
      for (const { kernels, schedule } of tasks) {
        for (const runs of schedule) {
          member.barrier();
          for (const [start, end] of runs.slice(...shareOf(member, runs.length))) {
            // The kernels take turns on a block of items, whose data then stay in the cache.
            for (let first = start; first < end; first += BLOCK) {
              for (const kernel of kernels) kernel(first, Math.min(end, first + BLOCK), out, x, rate);
            }
          }
        }
      }
    },
    release(): void {},
  };
});

const sharedCopies = new WeakMap<DataArray, DataArray>();

/** Workers would each get a copy of an array that is not shared. */
function toShared(array: DataArray): DataArray {
  if (!(array.buffer instanceof ArrayBuffer)) return array;
  const copy = sharedCopies.get(array) ?? shared(array.constructor as Float64ArrayConstructor, array);
  sharedCopies.set(array, copy);
  return copy;
}

/** A piece of a form with the terms to assemble on it. */
export interface Part extends Piece {
  readonly terms: readonly Term[];
}

/** Compiles the parts of a form, and runs them on the team. */
export class Assembler {
  private readonly crew: ReturnType<typeof assemblyJob.create>;
  private readonly team: Team;
  private readonly needs: { value: boolean; rate: boolean };
  private zeros?: Float64Array;

  constructor(
    private readonly space: FormSpace,
    parts: readonly Part[],
    scatter: Scatter,
  ) {
    let work = 0;
    const tasks = parts.map(({ batch, rule, terms }): Task => {
      const kernels = compileKernels(space, batch, rule, terms, scatter);
      for (const { code } of kernels) work += batch.count * statementCount(code);
      return { kernels, schedule: batch.schedule };
    });
    this.team = work < LEAST_SHARED_WORK ? new Team(space.team.heap) : space.team;
    const share = (task: Task): Task => ({
      ...task,
      kernels: task.kernels.map(({ code, arrays }) => ({ code, arrays: arrays.map(toShared) })),
    });
    this.crew = this.team.hire(assemblyJob, this.team.size > 1 ? tasks.map(share) : tasks);
    const coefficients = parts.flatMap(({ terms }) => terms.map(({ coefficient }) => coefficient));
    const uses = (kind: 'value' | 'rate'): boolean =>
      atomsOf(coefficients, kind).some(({ index }) => index < space.unknowns.length);
    this.needs = { value: uses('value'), rate: uses('rate') };
  }

  /** Overwrites `out`. The unknowns and their rates count as zero unless given. */
  run(out: Float64Array, x?: Float64Array, rate?: Float64Array): void {
    const given = (vector: Float64Array | undefined, isNeeded: boolean): Float64Array => {
      if (!isNeeded) return out;
      if (vector) return vector;
      this.zeros ??= this.team.heap.float64(this.space.size);
      return this.zeros;
    };
    this.crew.assemble(out, given(x, this.needs.value), given(rate, this.needs.rate));
  }

  release(): void {
    this.crew.release();
    if (this.zeros) this.team.heap.release(this.zeros);
  }
}
