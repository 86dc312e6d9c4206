// The step of a run, and the components that it treats implicitly.
import { LocalLimits, nodalFunction } from '@partita/assembly';
import { formatNumber, InputError } from '@partita/diagnostics';
import type { FormulaContext } from '@partita/formula';
import { type MaxwellSystem, stableStepUpTo } from '@partita/integrators';
import { indexRange } from '@partita/linalg';
import type { Discretization } from './discretization.ts';
import { nodesAt } from './medium.ts';
import type { MaxwellTime } from './settings.ts';

export const DEFAULT_METHOD = 'component-splitting';

const SHARE_OF_LIMIT = 0.9;
/** The share of the domain whose local limit the default step may ignore. */
const STIFF_SHARE = 0.1;

export interface Plan {
  readonly step: number;
  readonly implicit: Int32Array;
  /** A step that is stable without any implicit component. */
  readonly explicitLimit: number;
}

/** A limit for a message, rounded down so that it can be used as it stands. */
function formatLimit(limit: number): string {
  const unit = 10 ** (Math.floor(Math.log10(limit)) - 2);
  return formatNumber(Math.floor(limit / unit) * unit);
}

/** The implicit rows, if they do not depend on the step. */
function givenRows(
  time: MaxwellTime,
  { curl, mesh }: Discretization,
  formulas: FormulaContext,
): Int32Array | undefined {
  const { method, implicit } = time;
  const path = ['time', 'implicit'];
  const all = indexRange(0, curl.matrix.rowCount);
  if (method === 'explicit' || method === 'trapezoidal') {
    if (implicit === undefined) return method === 'explicit' ? new Int32Array(0) : all;
    throw new InputError(`only component splitting has a choice, and the method is ${method}`, { path, atKey: true });
  }
  if (implicit === undefined) return undefined;
  const space = mesh.spaceDimension;
  const holds = nodalFunction(formulas.formula(implicit, path, { space }), nodesAt(curl.points, space), {}, path);
  return all.filter((row) => holds(row, 0) !== 0);
}

export function planSteps(
  time: MaxwellTime,
  grid: Discretization,
  system: Omit<MaxwellSystem, 'implicit'>,
  formulas: FormulaContext,
): Plan {
  const { method = DEFAULT_METHOD } = time;
  const path = ['time', 'step'];
  const limits = new LocalLimits(system.curl, grid.masses, grid.curl.blockSize);
  const explicitLimit = limits.least;
  const implicit = givenRows(time, grid, formulas);
  const stableUpTo = (step: number): number =>
    implicit ? stableStepUpTo({ ...system, implicit }, step, explicitLimit) : step;
  // The composition has backward stages, in which conduction amplifies.
  const dampingLimit =
    method === 'component-splitting-4' ? 1 / system.damping.reduce((a, b) => Math.max(a, b)) : Infinity;

  let step: number;
  if (time.step === undefined) {
    const usual =
      method === 'explicit'
        ? explicitLimit
        : stableUpTo(limits.quantile(STIFF_SHARE, grid.atFree(grid.vertexMeasures)));
    step = SHARE_OF_LIMIT * Math.min(usual, dampingLimit);
  } else {
    step = formulas.positive(time.step, path);
    const refuse = (limit: number, what: string, remedy: string): never => {
      const reason = `${formatNumber(step)} is beyond the stability limit ${formatLimit(limit)} of ${what}`;
      throw new InputError(`${reason}; take a smaller step, or ${remedy}`, { path });
    };
    const splitting = `the method ${DEFAULT_METHOD}, which is stable at any step`;
    if (step > dampingLimit)
      refuse(dampingLimit, 'the fourth-order scheme with this conductivity or absorbing wall', splitting);
    const limit = stableUpTo(step);
    if (limit < step && method === 'explicit') refuse(limit, 'the explicit scheme', splitting);
    if (limit < step) refuse(limit, 'the explicit components', 'leave time.implicit out');
  }
  return { step, implicit: implicit ?? limits.implicitRows(step), explicitLimit };
}
