import { NumericalError } from '@partita/diagnostics';
import { createSolver, findEntry, SingularMatrixError, type SparseMatrix } from '@partita/linalg';
import { type FormSystem, type Linearization, solverHints } from '../weak-form/core/index.ts';
import { BlockTriangularSolver } from './block-triangular.ts';
import type { FlowEquations } from './equations.ts';
import type { FlowOptions } from './options.ts';
import { PressureLevel } from './pressure-level.ts';

/** By the dimension: up to this many unknowns, LU is faster than iterating. */
const MOST_FACTORED = { steady: [0, 0, 600_000, 40_000], unsteady: [0, 0, 200_000, 10_000] };

/** LU of the whole system. A spring holds the pressure of each enclosure; as the data balance, it carries no force. */
function directSolver(system: FormSystem, equations: FlowEquations, { anchors }: PressureLevel) {
  const { forms, jacobian } = system;
  const { offset } = forms.field(equations.names.pressure);
  const context = { ...solverHints(forms), team: forms.team };
  const solver = createSolver(jacobian.pattern, { method: 'lu' }, context);
  return {
    description: 'lu',
    update(matrix: SparseMatrix): void {
      const { rowStarts, columns, values } = matrix;
      for (const row of anchors.map((anchor) => offset + anchor)) {
        let schur = 0;
        for (let k = rowStarts[row]; k < rowStarts[row + 1] && columns[k] < offset; k++) {
          schur -= values[k] ** 2 / Math.abs(values[findEntry(matrix, columns[k], columns[k])]);
        }
        values[findEntry(matrix, row, row)] = schur || -1;
      }
      try {
        solver.update(values);
      } catch (error) {
        if (!(error instanceof SingularMatrixError)) throw error;
        const cause = 'the mesh may be too coarse there, or no wall holds the fluid';
        throw new NumericalError(`the matrix is singular in the equation of ${system.describe(error.row)}; ${cause}`);
      }
    },
    solve: (x: Float64Array, b: Float64Array) => solver.solve(x, b),
    details: () => ({}),
    release(): void {
      solver.release();
      forms.team.heap.release(context.weights as Float64Array);
    },
  };
}

/** Solves Newton's systems for velocity and pressure together. Nothing of one matrix is kept for the next. */
export function saddlePoint(system: FormSystem, equations: FlowEquations, options: FlowOptions): Linearization {
  const { forms, space, solving } = system;
  const level = new PressureLevel(forms, equations);
  const isSmall = forms.size <= MOST_FACTORED[solving.time ? 'unsteady' : 'steady'][forms.mesh.spaceDimension];
  const solver =
    options.method === 'lu' || (options.method === 'auto' && isSmall)
      ? directSolver(system, equations, level)
      : new BlockTriangularSolver(system, equations, level, options);
  const balanced = space.create();
  const pressureOf = (x: Float64Array): Float64Array => forms.valuesOf(equations.names.pressure, x);
  const solve = (x: Float64Array, b: Float64Array) => {
    space.copy(balanced, b);
    level.balance(pressureOf(balanced));
    const source = level.anchors.length > 0 ? b.map((value, i) => value - balanced[i]) : undefined;
    const result = solver.solve(x, balanced);
    level.centre(pressureOf(x));
    return { ...result, source };
  };
  return {
    linearize(x, rate, shift) {
      solver.update(system.assembleJacobian(x, rate, shift), x, rate, shift);
      return { solve };
    },
    ...(solver instanceof BlockTriangularSolver && {
      save: (snapshot) => solver.save(snapshot),
      restore: (snapshot) => solver.restore(snapshot),
    }),
    details: () => ({ linear: solver.description, ...solver.details() }),
    release() {
      solver.release();
      space.discard(balanced);
    },
  };
}
