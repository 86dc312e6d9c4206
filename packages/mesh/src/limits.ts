import { formatNumber, InputError } from '@partita/diagnostics';

/** The most segments, triangles and tetrahedra of a mesh: about 12 million vertices of each kind. */
const MOST_CELLS = [12e6, 25e6, 72e6];
const CELL_NAMES = ['segments', 'triangles', 'tetrahedra'];

/** Throws if a mesh of so many cells must not be made. */
export type CellCheck = (cells: number, cellDimension: number) => void;

let callersCheck: CellCheck | undefined;

/** Runs `action`, in which every generator and refinement also asks `check` before it makes a mesh. */
export function withCellCheck<Result>(check: CellCheck | undefined, action: () => Result): Result {
  const outer = callersCheck;
  callersCheck = check;
  try {
    return action();
  } finally {
    callersCheck = outer;
  }
}

/** Refuses a mesh that is too large, before any of it is made. `cells` may be an estimate. */
export function checkCellCount(cells: number, cellDimension: number): void {
  const most = MOST_CELLS[cellDimension - 1];
  if (cells <= most) {
    callersCheck?.(cells, cellDimension);
    return;
  }
  const count = Number.isFinite(cells) ? `about ${formatNumber(cells, 3)}` : 'countless';
  throw new InputError(
    `this would make ${count} ${CELL_NAMES[cellDimension - 1]}, and the limit is ${most / 1e6} million: ask for a coarser mesh`,
  );
}

/** Refuses a generator's argument that is not a positive length. */
export function checkLength(name: string, value: number): void {
  if (!(value > 0 && Number.isFinite(value))) throw new InputError(`${name} must be positive, but is ${value}`);
}

export function checkDivisions(divisions: number): void {
  if (Number.isInteger(divisions) && divisions >= 1) return;
  throw new InputError(`divisions must be a whole number, at least 1, but is ${divisions}`);
}
