import { InputError, locating, unknownName } from '@partita/diagnostics';

const METHODS = ['auto', 'direct', 'cholesky', 'lu', 'cg', 'minres', 'gmres', 'gcg-mr'] as const;
const PRECONDITIONERS = ['auto', 'amg', 'schwarz', 'jacobi', 'none'] as const;

/** How to solve linear systems. In a model, each number may be a formula of the parameters. */
export interface SolverSettings<Scalar = number> {
  /**
   * `auto` (the default) factors the matrix or iterates, whichever should be faster, and turns to LU if an iteration
   * fails. `direct` is `cholesky` where that applies, and `lu` elsewhere. `cg` needs a symmetric definite matrix and
   * `minres` a symmetric one; `gmres` and `gcg-mr` take any.
   */
  method?: (typeof METHODS)[number];
  /** For the iterative methods: algebraic multigrid, two-level Schwarz, the diagonal, or none. Default: auto. */
  preconditioner?: (typeof PRECONDITIONERS)[number];
  /** The residual to reach, relative to the right-hand side. Default: 1e-8. */
  tolerance?: Scalar;
  /** The most iterations of one solve. Default: 1000. */
  iterations?: Scalar;
  /** The iterations after which `gmres` and `gcg-mr` start afresh; each stores two vectors. Default: 100. */
  restart?: Scalar;
  /** For `amg`: the share of an unknown's largest coupling from which a coupling counts as strong. Default: 0.25. */
  strength?: Scalar;
  /** For `amg`: the smoothing sweeps before and after each coarse correction. Default: 2. */
  sweeps?: Scalar;
  /** For `schwarz`: the number of subdomains. Default: one for each 5000 unknowns, and at least 4. */
  subdomains?: Scalar;
  /** For `schwarz`: the layers of unknowns by which each subdomain grows. Default: 2. */
  overlap?: Scalar;
}

type Range = readonly [wanted: string, holds: (value: number) => boolean];
const FRACTION: Range = ['a number between 0 and 1', (value) => value > 0 && value < 1];
const COUNT: Range = ['a whole number of at least 1', (value) => Number.isInteger(value) && value >= 1];
const RANGES = {
  tolerance: FRACTION,
  iterations: COUNT,
  restart: COUNT,
  strength: FRACTION,
  sweeps: COUNT,
  subdomains: COUNT,
  overlap: COUNT,
};

export const SETTING_NAMES = ['method', 'preconditioner', ...Object.keys(RANGES)];

/** Evaluates and checks the settings, and leaves out other keys. The paths of its errors start at the setting's name. */
export function readSolverSettings<Scalar>(
  settings: SolverSettings<Scalar>,
  evaluate: (value: Scalar, name: string) => number,
): SolverSettings {
  const { method = 'auto', preconditioner = 'auto' } = settings;
  if (!METHODS.includes(method)) {
    throw new InputError(unknownName('method', String(method), METHODS), { path: ['method'] });
  }
  if (!PRECONDITIONERS.includes(preconditioner)) {
    const reason = unknownName('preconditioner', String(preconditioner), PRECONDITIONERS);
    throw new InputError(reason, { path: ['preconditioner'] });
  }
  if (preconditioner !== 'auto' && isDirect(method)) {
    throw new InputError(`the method '${method}' takes no preconditioner`, { path: ['preconditioner'] });
  }
  const result: SolverSettings = { method, preconditioner };
  for (const name of Object.keys(RANGES) as (keyof typeof RANGES)[]) {
    const given = settings[name];
    if (given === undefined) continue;
    const [wanted, holds] = RANGES[name];
    const value = locating({ path: [name] }, () => evaluate(given, name));
    if (typeof value !== 'number' || !holds(value)) {
      throw new InputError(`must be ${wanted}, but is ${value}`, { path: [name] });
    }
    result[name] = value;
  }
  return result;
}

export function isDirect(method: string): method is 'direct' | 'cholesky' | 'lu' {
  return method === 'direct' || method === 'cholesky' || method === 'lu';
}
