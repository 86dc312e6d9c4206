import { type SparseMatrix, type SparsePattern, withValues } from '../../sparse-matrix.ts';
import { DistributedSolver } from '../distributed/solver.ts';
import { DEFAULT_TOLERANCE } from '../krylov/krylov-solver.ts';
import type { MatrixSolver, SolveOptions, SolveResult } from '../operator.ts';
import { Anchoring } from './anchoring.ts';
import { connectedPieces, freeSets } from './free-constants.ts';
import { type Entries, type Remembering, storedUnder, storeUnder } from './memory.ts';
import { RegularSolver, type SolverContext } from './regular-solver.ts';
import { readSolverSettings, type SolverSettings } from './settings.ts';

/** Finds the constants that a matrix leaves free, and hands a regular matrix on. */
class GeneralSolver implements MatrixSolver, Remembering {
  private readonly pieces: Int32Array;
  private readonly largestData = new Map<number, number>();
  private regular?: { solver: RegularSolver; columns: Int32Array };
  private anchoring?: Anchoring;
  /** What was restored, until there is a matrix to apply it to. */
  private memory?: Entries;

  constructor(
    private readonly pattern: SparsePattern,
    private readonly settings: SolverSettings,
    private readonly context: SolverContext,
  ) {
    this.pieces = connectedPieces(pattern);
  }

  get description(): string {
    return this.regular?.solver.description ?? 'none';
  }

  update(values: Float64Array): void {
    const { context } = this;
    const given = withValues(this.pattern, values);
    const sets = freeSets(given, this.pieces, context.components);
    this.anchoring = sets.length > 0 ? new Anchoring(given, sets, context, this.largestData) : undefined;
    const matrix = this.anchoring?.matrix ?? given;
    const known = this.regular?.columns;
    if (
      known === matrix.columns ||
      (known?.length === matrix.columns.length && known.every((column, k) => column === matrix.columns[k]))
    ) {
      this.solver.update(matrix.values);
      return;
    }
    this.release();
    this.regular = { solver: new RegularSolver(matrix, this.settings, context, this.memory), columns: matrix.columns };
    this.memory = undefined;
  }

  solve(x: Float64Array, b: Float64Array, options: SolveOptions = {}): SolveResult {
    const tolerance = options.tolerance ?? this.settings.tolerance ?? DEFAULT_TOLERANCE;
    return this.anchoring?.solve(this.solver, x, b, options, tolerance) ?? this.solver.solve(x, b, options);
  }

  apply(out: Float64Array, b: Float64Array): void {
    if (this.anchoring) this.solve(out, b);
    else this.solver.apply(out, b);
  }

  save(snapshot: Entries): void {
    const { numbers = {}, vectors = {} } = this.regular?.solver.memory() ?? this.memory ?? {};
    const largestData = Float64Array.from([...this.largestData].flat());
    storeUnder(this.context.savedAs ?? '', { numbers, vectors: { ...vectors, largestData } }, snapshot);
  }

  restore(snapshot: Entries): void {
    this.release();
    this.memory = storedUnder(this.context.savedAs ?? '', snapshot);
    const { largestData = [] } = this.memory.vectors;
    this.largestData.clear();
    for (let i = 0; i < largestData.length; i += 2) this.largestData.set(largestData[i], largestData[i + 1]);
  }

  release(): void {
    this.regular?.solver.release();
    this.regular = undefined;
  }

  private get solver(): RegularSolver {
    if (!this.regular) throw new Error('the solver has no values yet; call update first');
    return this.regular.solver;
  }
}

/**
 * The solver that the settings ask for. Given a pattern alone, it waits for values from `update`. The values must
 * stay as they are until the next `update`: it reads them again if it changes its method.
 *
 * Where the matrix leaves a constant free, the solution has a mean of zero, and data that do not balance are an error.
 */
export function createSolver(
  matrix: SparsePattern | SparseMatrix,
  settings: SolverSettings,
  context: SolverContext,
): MatrixSolver & Remembering {
  const checked = readSolverSettings(settings, (value) => value);
  const solver = context.distribution
    ? new DistributedSolver(matrix, checked, context, context.distribution)
    : new GeneralSolver(matrix, checked, context);
  if ('values' in matrix) solver.update(matrix.values);
  return solver;
}
