import { InputError } from '@partita/diagnostics';
import { cellCount, type Mesh, vertexCount } from '@partita/mesh';
import type { Field } from '@partita/physics';
import { sharedEdges } from './edges.ts';

/** Refuses a field that belongs to another mesh, which would otherwise give a plausible but wrong file. */
export function checkField(mesh: Mesh, { name, location, components, values, edgeValues }: Field): void {
  const check = (found: number, count: number, places: string): void => {
    if (found === components * count) return;
    throw new InputError(`the field '${name}' has ${found} values, but ${count} ${places} need ${components * count}`);
  };
  if (location === 'cell') check(values.length, cellCount(mesh), 'cells');
  else check(values.length, vertexCount(mesh), 'vertices');
  if (edgeValues) check(edgeValues.length, sharedEdges(mesh).count, 'edges');
}
