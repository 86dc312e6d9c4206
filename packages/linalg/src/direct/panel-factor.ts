import { InputError } from '@partita/diagnostics';
import { type FrontalKernels, frontalKernels, type Heap, Scratch, withScratch } from '@partita/kernels';
import { Team } from '@partita/parallel';
import type { Analysis } from './analysis.ts';
import { type FrontalCrew, frontalJob } from './frontal-job.ts';
import { graphOf, transposed } from './graph.ts';
import type { Routes } from './routes.ts';
import { DONE } from './segment-store.ts';
import { cutTree, wholeTree } from './segments.ts';

/** Where the groups of fields start in the kernels' `Problem`, in words. */
const STRUCTURE = 7;
const VALUES = 17;
const PROBLEM_WORDS = 19;
/** A segment's two `Triangle`s. */
const SEGMENT_WORDS = 32;

export function checkLength(what: string, array: ArrayLike<number>, length: number): void {
  if (array.length !== length) throw new InputError(`${what} has ${array.length} entries, but needs ${length}`);
}

/** What Cholesky and LU share: the multifrontal factorization L D U, with U = L^T if symmetric, and its substitution. */
export class PanelFactor {
  readonly heap: Heap;
  readonly kernels: FrontalKernels;
  /** The vector that `substitute` works on, and where each row of a right-hand side and of a solution lies in it. */
  readonly x: Float64Array;
  readonly rowSlots: Int32Array;
  readonly columnSlots: Int32Array;
  /** The first column of each segment, and the end of the last. */
  readonly edges: readonly number[];
  private readonly owned: Scratch;
  private readonly problem: Int32Array;
  private readonly outcomes: Int32Array;
  private readonly crew: FrontalCrew;
  private state: 'empty' | 'factored' | 'released' = 'empty';

  constructor(
    private readonly analysis: Analysis,
    host: Heap | Team,
    lanes: number,
    private readonly symmetric: boolean,
  ) {
    const size = analysis.order.length;
    const count = analysis.parents.length;
    const heap = host instanceof Team ? host.heap : host;
    const segments = host instanceof Team ? cutTree(analysis) : wholeTree(analysis);
    const owned = new Scratch(heap);
    this.heap = heap;
    this.owned = owned;
    this.kernels = heap.load(frontalKernels);
    this.x = owned.float64(lanes * size);
    this.rowSlots = owned.int32(size);
    this.columnSlots = symmetric ? this.rowSlots : owned.int32(size);
    this.outcomes = owned.int32(segments.length);
    this.problem = owned.int32(PROBLEM_WORDS);
    const [shapes, triangles] = [2 * count, SEGMENT_WORDS * segments.length].map(
      (length) => owned.int32(length).byteOffset,
    );
    this.problem.set([8 * lanes, Number(symmetric), size, count, this.x.byteOffset, shapes, triangles]);
    // An LU is usually factored many times, and a Cholesky once: only the first keeps its structure.
    if (!symmetric) this.describeStructure(owned);

    this.edges = [0, ...segments.map(({ end }) => analysis.firstColumns[end])];
    const team = host instanceof Team && segments.length > 1 ? host : new Team(heap);
    const slots = (symmetric ? [this.rowSlots] : [this.rowSlots, this.columnSlots]).map((array) => array.byteOffset);
    this.crew = team.hire(frontalJob, {
      problem: this.problem.byteOffset,
      size,
      lanes,
      x: this.x.byteOffset,
      segments,
      edges: this.edges,
      outcomes: this.outcomes,
      slots,
    });
  }

  /** Takes the address of each lane's values. Returns a row that has no pivot, if there is one. */
  factor(values: readonly number[]): number | undefined {
    this.invalidate();
    this.problem.set(values, VALUES);
    this.outcomes.fill(DONE);
    withScratch(this.heap, (scratch) => {
      if (this.symmetric) this.describeStructure(scratch);
      this.crew.factor(scratch.int32(2 * this.rowSlots.length).byteOffset);
    });
    const row = this.outcomes.find((outcome) => outcome !== DONE);
    if (row === undefined) this.state = 'factored';
    return row;
  }

  invalidate(): void {
    if (this.state === 'released') throw new Error('the factorization was released');
    this.state = 'empty';
  }

  substitute(): void {
    this.factored().substitute();
  }

  /** For a symmetric matrix: substitutes from one vector on the heap into another, which may be the same. */
  solve(from: Float64Array, to: Float64Array, { addresses }: Routes): void {
    this.factored().solve(from.byteOffset, to.byteOffset, ...addresses);
  }

  release(): void {
    if (this.state === 'released') return;
    this.state = 'released';
    this.crew.release();
    this.owned.release();
  }

  private factored(): FrontalCrew {
    if (this.state !== 'factored') throw new Error('there is no factorization to solve with');
    return this.crew;
  }

  private describeStructure(home: Scratch): void {
    const { kernels, problem, symmetric } = this;
    const { pattern, order, firstColumns, parents, belowStarts, below } = this.analysis;
    const tree = [order, firstColumns, parents, belowStarts, below].map((array) => home.addressOf(array));
    const [lastChildren, siblings, contributions, entryStarts] = Array.from(
      { length: 4 },
      () => home.int32(parents.length + 1).byteOffset,
    );
    const entries = home.int32(2 * (pattern.columns.length + 1)).byteOffset;
    problem.set([...tree, lastChildren, siblings, contributions, entryStarts, entries], STRUCTURE);
    kernels.linkChildren(problem.byteOffset);
    withScratch(this.heap, (scratch) => {
      const rows = graphOf(pattern, scratch);
      const columns = symmetric ? { starts: 0, neighbours: 0, entries: 0 } : transposed(rows, scratch);
      const work = scratch.int32(2 * order.length).byteOffset;
      kernels.listEntries(
        problem.byteOffset,
        rows.starts,
        rows.neighbours,
        columns.starts,
        columns.neighbours,
        columns.entries,
        work,
      );
    });
  }
}
