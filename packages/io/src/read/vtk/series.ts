import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError, locating } from '@partita/diagnostics';
import type { Mesh } from '@partita/mesh';
import type { Field } from '@partita/physics';
import { checkConfinement } from '../confinement.ts';
import { readText, resolvePath } from '../files.ts';
import { finishMesh } from '../mesh/finish.ts';
import { parseDecimal } from '../numbers.ts';
import { openSource } from '../source.ts';
import { childrenNamed, parseXml } from '../xml.ts';
import { draftOf } from './draft.ts';
import { type ArrayKind, arraysOf, fieldValue, joinedValues, type Piece } from './piece.ts';
import { readXmlVtk } from './xml.ts';

const SERIES_FILE = 'fields.pvd';

/** One frame of an earlier run. */
export interface StoredResult {
  readonly mesh: Mesh;
  /** 0 if the files do not tell. */
  readonly time: number;
  readonly fields: readonly Field[];
}

interface Entry {
  readonly path: string;
  readonly time: number;
}

function readSeries(path: string): Entry[] {
  return locating({ file: path }, () => {
    const [collection] = childrenNamed(parseXml(readText(path)), 'Collection');
    return childrenNamed(collection, 'DataSet').map(({ attributes: { file, timestep = '0' }, line }) => {
      const time = parseDecimal(timestep.trim());
      if (!file || time === undefined) throw new InputError('a frame needs a file and a numeric timestep', { line });
      return { path: resolvePath(dirname(path), file), time };
    });
  });
}

function openFrame(path: string): Piece[] {
  return locating({ file: path }, () => {
    const source = openSource(path);
    if (source.bytes.includes('<VTKFile')) return readXmlVtk(source);
    throw new InputError(`this is no result; name a results folder, its ${SERIES_FILE} or one of its .vtu frames`);
  });
}

function resultOf(pieces: readonly Piece[], time: number): StoredResult {
  const { draft, cellOfElement } = draftOf(pieces);
  const { mesh, nodeOfVertex, elementOfCell } = finishMesh(draft);
  const fieldsOf = (kind: ArrayKind, sources: Int32Array): Field[] =>
    arraysOf(pieces, kind).flatMap((array) => {
      const { name, integer, components: width } = array;
      const isBookkeeping = integer && (name === 'region' || name.startsWith('vtk'));
      const stored = isBookkeeping ? undefined : joinedValues(pieces, kind, array);
      if (!stored) return [];
      // Vectors in the plane are padded for ParaView.
      const padded = width === 3 && mesh.spaceDimension === 2 && stored.every((value, i) => i % 3 < 2 || !value);
      const components = padded ? 2 : width;
      const values = new Float64Array(components * sources.length).map(
        (_, i) => stored[width * sources[Math.floor(i / components)] + (i % components)],
      );
      return { name, location: kind === 'pointData' ? 'vertex' : 'cell', components, values };
    });
  const sourceCells = elementOfCell.map((element) => cellOfElement[element]);
  return { mesh, time, fields: [...fieldsOf('pointData', nodeOfVertex), ...fieldsOf('cellData', sourceCells)] };
}

/** The time of a frame that does not hold its own, from the series one folder up. */
function listedTime(path: string): number | undefined {
  const series = join(dirname(path), '..', SERIES_FILE);
  return (existsSync(series) ? readSeries(series) : []).find((entry) => resolve(entry.path) === resolve(path))?.time;
}

export function readFrame(path: string, wanted = Infinity): StoredResult {
  checkConfinement(path);
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  if (!isFolder && !/\.pvd$/i.test(path)) {
    const pieces = openFrame(path);
    return resultOf(pieces, fieldValue(pieces, 'TimeValue') ?? listedTime(path) ?? 0);
  }
  const series = isFolder ? join(path, SERIES_FILE) : path;
  if (isFolder && !existsSync(series))
    throw new InputError(`this folder holds no ${SERIES_FILE}, so it is no results folder`);
  const entries = readSeries(series);
  if (entries.length === 0) throw new InputError('the series lists no frames', { file: series });
  const miss = ({ time }: Entry): number => (wanted === Infinity ? -time : Math.abs(time - wanted));
  const { time } = entries.reduce((best, entry) => (miss(entry) < miss(best) ? entry : best));
  const paths = new Set(entries.filter((entry) => entry.time === time).map((entry) => entry.path));
  return resultOf([...paths].flatMap(openFrame), time);
}
