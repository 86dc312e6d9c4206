import { InputError, type KeyPath, locating } from '@partita/diagnostics';
import { apply, constant, type Expression, variable } from '@partita/formula';
import { shared } from '@partita/kernels';
import { cellCount, findRegion, type Mesh } from '@partita/mesh';

/** One value for the whole domain, or one for each region by name. `default` covers the cells of no listed region. */
export type ByRegion<Value> = Value | { [region: string]: Value };

/** Values that hold on different cells. */
export interface Piecewise<Value> {
  readonly pieces: readonly Value[];
  /** The piece on each cell, or -1 where none is needed. Absent: the first piece holds everywhere. */
  readonly pieceOfCell?: Int32Array;
}

const DEFAULT = 'default';

/** The cells of some regions, as 0 inside and -1 outside. */
export function cellsOfRegions(mesh: Mesh, names: readonly (string | number)[], path: KeyPath): Int32Array {
  const marks = shared(Int32Array, cellCount(mesh)).fill(-1);
  if (names.length === 0) throw new InputError('the list of regions is empty', { path });
  names.forEach((name, i) => {
    for (const cell of locating({ path: [...path, i] }, () => findRegion(mesh, name)).cells) marks[cell] = 0;
  });
  return marks;
}

export interface RegionOptions<Value> {
  /** The cells that need a value, from `cellsOfRegions`; all by default. */
  readonly within?: Int32Array;
  /** The value on cells that the setting leaves out. Without it, such cells are an error. */
  readonly otherwise?: Value;
}

/** Reads a setting that may be given by region. Where regions overlap, the one listed last holds. */
export function readByRegion<Given extends number | string | readonly unknown[], Value>(
  setting: ByRegion<Given>,
  mesh: Mesh,
  path: KeyPath,
  read: (given: Given, path: KeyPath) => Value,
  { within, otherwise }: RegionOptions<Value> = {},
): Piecewise<Value> {
  if (typeof setting !== 'object' || Array.isArray(setting)) {
    return { pieces: [read(setting as Given, path)], pieceOfCell: within };
  }
  const entries = Object.entries(setting as Record<string, Given>);
  const pieces = entries.map(([name, given]) => read(given, [...path, name]));
  const fallback = entries.findIndex(([name]) => name === DEFAULT && !mesh.regions.some((r) => r.name === name));
  const rest = fallback >= 0 ? fallback : pieces.length;
  const pieceOfCell = shared(Int32Array, cellCount(mesh)).fill(rest);
  entries.forEach(([name], piece) => {
    if (piece === fallback) return;
    const { cells } = locating({ path: [...path, name], atKey: true }, () => findRegion(mesh, name));
    for (const cell of cells) pieceOfCell[cell] = piece;
  });
  within?.forEach((mark, cell) => {
    if (mark < 0) pieceOfCell[cell] = -1;
  });
  const uncovered = pieceOfCell.indexOf(pieces.length);
  if (uncovered < 0) return { pieces, pieceOfCell };
  if (otherwise !== undefined) return { pieces: [...pieces, otherwise], pieceOfCell };
  const region = mesh.regions.find(({ cells }) => cells.includes(uncovered));
  const missing = region ? `the region '${region.name}'` : 'the cells outside all regions';
  throw new InputError(`there is no value for ${missing}; add one, or a '${DEFAULT}'`, { path, atKey: true });
}

/** One expression for all pieces, in which the variable `selector` is the number of the piece. */
export function selectPiece(pieces: readonly Expression[], selector: string): Expression {
  return pieces.reduceRight((later, piece, i) =>
    apply('if', apply('==', variable(selector), constant(i)), piece, later),
  );
}
