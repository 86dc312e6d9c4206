import type { KeyPath } from '@partita/diagnostics';
import { InputError } from '@partita/diagnostics';
import type { Expression, Formula } from '@partita/formula';
import { boundaryFacets } from '@partita/mesh';
import type { FluxCondition, ValueCondition } from '../conditions.ts';
import { type Condition, readConditions } from '../conditions.ts';
import type { Environment } from '../simulation.ts';
import type { Maxwell, Wall } from './settings.ts';

const PATH = ['fields', 'E', 'boundary'];

/** The conditions on E, by what they do. Of two values at one vertex, the later holds. */
export interface Walls {
  readonly values: readonly Condition[];
  readonly currents: readonly Condition[];
  readonly absorbing: readonly Condition[];
}

function asCondition(wall: Wall): ValueCondition | FluxCondition {
  if (typeof wall === 'string') return wall === 'conductor' ? { value: 0 } : { flux: 0 };
  return 'value' in wall ? wall : { flux: wall.current };
}

export function readWalls({ fields }: Maxwell, { mesh, formulas }: Environment): Walls {
  const hasRim = boundaryFacets(mesh).facets.length > 0;
  const walls: Record<string, Wall> = { ...(hasRim && { all: 'conductor' }), ...fields?.E?.boundary };
  const given = Object.fromEntries(Object.entries(walls).map(([name, wall]) => [name, asCondition(wall)]));
  const currentPath = (path: KeyPath): KeyPath => [...path.slice(0, -1), 'current'];
  const read = (formula: Formula, path: KeyPath): Expression =>
    formulas.formula(formula, path, { space: mesh.spaceDimension, time: true });
  const conditions = readConditions(given, mesh, PATH, { value: read, flux: (f, path) => read(f, currentPath(path)) });
  const absorbing = conditions.filter(({ path }) => walls[path[PATH.length]] === 'absorbing');
  const inner = absorbing.find(({ cells }) => cells.some((cell, side) => cell >= 0 && cells[side ^ 1] >= 0));
  if (inner) throw new InputError('only the outer boundary can be absorbing', { path: inner.path.slice(0, -1) });
  return {
    values: conditions.filter(({ kind }) => kind === 'value'),
    currents: conditions
      .filter(({ kind }) => kind === 'flux')
      .map((sheet) => ({ ...sheet, path: currentPath(sheet.path) })),
    absorbing,
  };
}
