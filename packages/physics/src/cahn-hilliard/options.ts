import { InputError } from '@partita/diagnostics';
import type { FormulaContext } from '@partita/formula';
import { checkDistributable, type NewtonOptions, type SolverSettings } from '@partita/linalg';
import { refuseOnRanks } from '../on-ranks.ts';
import { readSolver, readTolerance } from '../solver.ts';
import type { CahnHilliard, MixtureSolver } from './settings.ts';

/** The keys `solver` and `newton`, evaluated. */
export interface MixtureOptions {
  readonly method: NonNullable<MixtureSolver['method']>;
  /** Whether C0 stands in for the Jacobian. */
  readonly isInexact: boolean;
  readonly hasDiagonalMass: boolean;
  readonly tolerance?: number;
  readonly innerTolerance: number;
  readonly iterations: number;
  readonly block: SolverSettings;
  readonly newton: NewtonOptions;
  readonly startsFromPrevious: boolean;
}

/** The keys of `solver` that only some methods use. */
const USED_BY: Partial<Record<keyof MixtureSolver, readonly MixtureOptions['method'][]>> = {
  mass: ['auto', 'b0', 'c0', 'inner-outer', 'inexact-c0', 'inexact-b0'],
  tolerance: ['auto', 'b0', 'c0', 'inner-outer', 'direct'],
  innerTolerance: ['inner-outer', 'inexact-b0'],
  block: ['auto', 'b0', 'inner-outer', 'inexact-b0'],
};

export function readOptions(
  { solver = {}, newton = {} }: Pick<CahnHilliard, 'solver' | 'newton'>,
  formulas: FormulaContext,
): MixtureOptions {
  const { method = 'auto' } = solver;
  for (const [key, methods] of Object.entries(USED_BY)) {
    if (solver[key as keyof MixtureSolver] === undefined || methods.includes(method)) continue;
    const reason = `the method '${method}' has no use for this; ${methods.join(', ')} have`;
    throw new InputError(reason, { path: ['solver', key], atKey: true });
  }
  if (newton.update !== undefined && newton.tolerance !== undefined) {
    throw new InputError("takes a 'tolerance' or an 'update', but not both", { path: ['newton'] });
  }
  const isInexact = method.startsWith('inexact');
  const tolerance = readTolerance(newton.tolerance, formulas, ['newton', 'tolerance']);
  return {
    method,
    isInexact,
    hasDiagonalMass: solver.mass === 'diagonal',
    tolerance: readTolerance(solver.tolerance, formulas, ['solver', 'tolerance']),
    innerTolerance: readTolerance(solver.innerTolerance, formulas, ['solver', 'innerTolerance']) ?? 1e-3,
    iterations: formulas.integer(solver.iterations ?? 300, ['solver', 'iterations']),
    block: readSolver(solver.block ?? {}, formulas, ['solver', 'block']),
    startsFromPrevious: newton.guess === 'previous',
    newton: {
      iterations: formulas.integer(newton.iterations ?? (isInexact ? 200 : 20), ['newton', 'iterations']),
      lineSearch: newton.lineSearch,
      ...(tolerance !== undefined && { tolerance }),
      ...(newton.update !== undefined && {
        tolerance: 0,
        absoluteTolerance: 0,
        absoluteUpdateTolerance: formulas.positive(newton.update, ['newton', 'update']),
      }),
    },
  };
}

/** Only the methods that solve block by block can do without the whole matrix in one place. */
export function checkOnRanks({ method, block }: MixtureOptions): void {
  if (!USED_BY.block?.includes(method))
    refuseOnRanks(`'${method}'`, `take one of ${USED_BY.block?.join(', ')}, or run on threads`, ['solver', 'method']);
  checkDistributable(block, ['solver', 'block']);
}
