import { toShared, vectorKernels } from '@partita/kernels';
import { defineJob, type Member, shareOf, Team } from '@partita/parallel';
import type { Term } from '../compiler/element-tensor.ts';
import { buildKernel, compileKernels, type Kernel, type KernelSource, type Scatter } from '../compiler/kernel.ts';
import { buildPairedKernel, type PairedKernel, pairKernel } from '../compiler/paired-kernel.ts';
import { statementCount } from '../compiler/staging.ts';
import { atomsOf } from '../language/atoms.ts';
import { type Batch, BLOCK, type Schedule } from '../space/batch.ts';
import type { FormSpace } from '../space/form-space.ts';
import { HeapCopies } from './heap-copies.ts';
import type { Piece } from './pieces.ts';

interface Task {
  readonly kernels: readonly KernelSource[];
  /** The same kernels in WebAssembly, where that pays. */
  readonly paired?: readonly PairedKernel[];
  readonly schedule: Schedule;
}

/** Below this many statements in all, waking the team costs more than it saves. */
const LEAST_SHARED_WORK = 200_000;

/** Translating a kernel does not pay for fewer items. For more, the copies of its arrays would crowd the heap. */
const PAIRED_ITEMS = { least: 256, most: 200_000 };
/** Once a form has run this often, it pays for any few items. */
const FREQUENT_RUNS = 200;
/** WebAssembly limits the number of a function's variables. */
const MOST_PAIRED_STATEMENTS = 15_000;

const assemblyJob = defineJob('assembly/forms', (input: readonly Task[], member: Member) => {
  const { memory } = member.heap;
  const { fill } = member.heap.load(vectorKernels);
  const tasks = input.map(({ kernels, paired, schedule }) => {
    const fast = paired?.map((kernel) => buildPairedKernel(kernel, memory));
    let plain = fast ? undefined : kernels.map(buildKernel);
    const choose = (isOnHeap: boolean): Kernel[] => {
      if (fast && isOnHeap) return fast;
      plain ??= kernels.map(buildKernel);
      return plain;
    };
    return { choose, schedule };
  });
  return {
    assemble(out: Float64Array, x: Float64Array, rate: Float64Array): void {
      const isOnHeap = [out, x, rate].every((vector) => member.heap.holds(vector));
      const [from, to] = shareOf(member, out.length, 8);
      if (isOnHeap) fill(to - from, out.byteOffset + 8 * from, 0);
      else out.fill(0, from, to);
      for (const { choose, schedule } of tasks) {
        const kernels = choose(isOnHeap);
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

/** A piece of a form with the terms to assemble on it. */
export interface Part extends Piece {
  readonly terms: readonly Term[];
}

/** Compiles the parts of a form, and runs them on the team. */
export class Assembler {
  private readonly sources: readonly { batch: Batch; kernels: readonly KernelSource[]; lengths: number[] }[];
  private crew: ReturnType<typeof assemblyJob.create>;
  private runs = 0;
  private readonly team: Team;
  private readonly needs: { value: boolean; rate: boolean };
  private readonly copies: HeapCopies;
  private zeros?: Float64Array;

  constructor(
    private readonly space: FormSpace,
    parts: readonly Part[],
    scatter: Scatter,
  ) {
    this.copies = new HeapCopies(space);
    this.sources = parts.map(({ batch, rule, terms }) => {
      const kernels = compileKernels(space, batch, rule, terms, scatter);
      return { batch, kernels, lengths: kernels.map(({ code }) => statementCount(code)) };
    });
    const work = this.sources.reduce(
      (sum, { batch, lengths }) => lengths.reduce((all, length) => all + batch.count * length, sum),
      0,
    );
    this.team = work < LEAST_SHARED_WORK ? new Team(space.team.heap) : space.team;
    this.crew = this.hire(PAIRED_ITEMS.least);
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
    if (++this.runs === FREQUENT_RUNS && this.sources.some(({ batch }) => batch.count < PAIRED_ITEMS.least)) {
      this.crew.release();
      this.crew = this.hire(1);
    }
    this.copies.refresh();
    this.crew.assemble(out, given(x, this.needs.value), given(rate, this.needs.rate));
  }

  release(): void {
    this.crew.release();
    this.copies.release();
    if (this.zeros) this.team.heap.release(this.zeros);
  }

  private hire(leastPaired: number): Assembler['crew'] {
    const tasks = this.sources.map(({ batch, kernels, lengths }): Task => {
      const pays = batch.count >= leastPaired && batch.count <= PAIRED_ITEMS.most;
      const paired =
        pays && Math.max(...lengths) <= MOST_PAIRED_STATEMENTS
          ? kernels.map(({ code, arrays }) =>
              pairKernel(
                code,
                arrays.map((array) => this.copies.of(array)),
              ),
            )
          : undefined;
      return { kernels, paired, schedule: batch.schedule };
    });
    const share = (task: Task): Task => ({
      ...task,
      kernels: task.kernels.map(({ code, arrays }) => ({ code, arrays: arrays.map(toShared) })),
    });
    return this.team.hire(assemblyJob, this.team.size > 1 ? tasks.map(share) : tasks);
  }
}
