import { InputError, locating } from '@partita/diagnostics';
import { findEntry, type SparseMatrix } from '@partita/linalg';
import { findPointGroup, type Group, type Mesh, PointLocator, sameName } from '@partita/mesh';
import type { Source } from './language/source.ts';
import { PointFunction, requireFinite } from './point-function.ts';
import { facetsOf } from './space/facets.ts';
import type { FormSpace } from './space/form-space.ts';
import type { NodeSet } from './space/node-set.ts';

/** The values of an unknown in some place. */
export interface FieldPart {
  readonly field: string;
  /** A boundary, a group of points, the vertex nearest to a point, or the rim where the field's regions meet others. */
  readonly on: string | readonly number[] | { readonly rim: true };
  /** Boundaries to leave out. */
  readonly except?: readonly string[];
  /** The one component that is meant. Default: all. */
  readonly component?: number;
}

/** Prescribed values. The last key of `path` is the value's own; the one before it names the place. */
export interface BoundaryValue extends FieldPart, Source {
  /** Whether it holds over the values that do not, wherever they are listed. */
  readonly prevails?: boolean;
}

/** A boundary wins over a group of points of the same name. */
export function isPointGroup({ pointGroups, boundaries }: Mesh, name: string): boolean {
  const isNamed = (group: Group): boolean => sameName(group.name, name);
  return pointGroups.some(isNamed) && !boundaries.some(isNamed);
}

function rimOf({ geometry }: FormSpace, { degree, width, zones, ofPlaces }: NodeSet): Int32Array {
  const beyond = geometry
    .placesOfCells(degree)
    .filter((_, i) => !zones.includes(geometry.zoneOf[Math.floor(i / width)]));
  return Int32Array.from(new Set(beyond.map((place) => ofPlaces[place])))
    .filter((node) => node >= 0)
    .sort();
}

/** The nodes of a part of a field, in ascending order. */
export function nodesOn(space: FormSpace, { field: name, on, except }: FieldPart): Int32Array {
  const { mesh, part } = space;
  if (part?.whole) return part.nodesAmong(space.field(name), nodesOn(part.whole, { field: name, on, except }));
  const { nodes, degree } = space.field(name);
  if (degree === 0) throw new InputError('a P0 field has no nodes on boundaries; impose the value in the residual');
  let found: Int32Array;
  if (typeof on !== 'string') {
    if ('rim' in on) return rimOf(space, nodes);
    const { cell, weights } = new PointLocator(mesh).locate(on);
    found = nodes.on(Int32Array.of(mesh.cells[weights.length * cell + weights.indexOf(Math.max(...weights))]), 1);
  } else if (isPointGroup(mesh, on)) found = nodes.on(findPointGroup(mesh, on).vertices, 1);
  else found = nodes.on(facetsOf(mesh, on, except), mesh.cellDimension);
  if (found.length === 0 && !except?.length) throw new InputError(`'${name}' has no nodes there`);
  return found;
}

/** The entries of the vector of unknowns that have prescribed values. Where several meet, `all` yields, then the last wins. */
export class BoundaryValues {
  /** In ascending order. */
  readonly entries: Int32Array;
  /** 1 for each of `entries`, 0 for the other unknowns. */
  readonly isFixed: Uint8Array;
  private readonly writers: ((x: Float64Array) => void)[];

  constructor(
    private readonly space: FormSpace,
    conditions: readonly BoundaryValue[],
  ) {
    this.isFixed = new Uint8Array(space.size);
    const entries: number[] = [];
    const rank = ({ prevails, on }: BoundaryValue): number => (prevails ? 2 : Number(on !== 'all'));
    const ordered = conditions.toSorted((a, b) => rank(a) - rank(b));
    this.writers = ordered.map((condition) => {
      const { component, path } = condition;
      const field = space.field(condition.field);
      const chosen = locating({ path: path.slice(0, -1), atKey: true }, () => nodesOn(space, condition));
      if (component !== undefined && (!field.vector || component >= field.components)) {
        throw new InputError(`'${field.name}' has no such component`, { path, atKey: true });
      }
      const formula = new PointFunction(space, {
        ...condition,
        shape: field.vector && component === undefined ? [field.components] : [],
      });
      if (formula.usesUnknowns) {
        throw new InputError('a prescribed value cannot depend on the unknowns; impose it in the residual', { path });
      }
      const width = formula.components;
      const values = new Float64Array(width * chosen.length);
      const targets = Int32Array.from(
        values,
        (_, i) => field.offset + field.components * chosen[Math.floor(i / width)] + (component ?? i % width),
      );
      for (const entry of targets) {
        if (!this.isFixed[entry]) entries.push(entry);
        this.isFixed[entry] = 1;
      }
      const evaluate = formula.interpolator(field.nodes, chosen);
      return (x) => {
        evaluate(values);
        requireFinite(values, field.nodes, condition, chosen);
        for (let i = 0; i < values.length; i++) x[targets[i]] = values[i];
      };
    });
    this.entries = Int32Array.from(entries).sort();
  }

  /** Writes the values at the space's time into `x`. */
  impose(x: Float64Array): void {
    for (const write of this.writers) write(x);
    this.space.part?.distribution.halo.refresh(x);
  }

  /** Sets the prescribed entries of a residual or an update to zero. */
  clear(vector: Float64Array): void {
    for (let i = 0; i < this.entries.length; i++) vector[this.entries[i]] = 0;
  }
}

/**
 * Sets the rows and the columns that are marked to zero, so that a symmetric matrix stays so. With one set of marks, the
 * matrix is square, and those rows keep a positive diagonal of their own scale.
 */
export function eliminate(matrix: SparseMatrix, fixedRows: Uint8Array, fixedColumns?: Uint8Array): void {
  const { rowStarts, columns, values } = matrix;
  const marks = fixedColumns ?? fixedRows;
  for (let row = 0; row < matrix.rowCount; row++) {
    if (fixedRows[row]) {
      const diagonal = fixedColumns ? -1 : findEntry(matrix, row, row);
      const scale = diagonal < 0 ? 0 : Math.abs(values[diagonal]) || 1;
      values.fill(0, rowStarts[row], rowStarts[row + 1]);
      if (diagonal >= 0) values[diagonal] = scale;
    } else for (let i = rowStarts[row]; i < rowStarts[row + 1]; i++) if (marks[columns[i]]) values[i] = 0;
  }
}
