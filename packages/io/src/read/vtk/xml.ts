import { dirname } from 'node:path';
import { InputError, locating } from '@partita/diagnostics';
import { resolvePath } from '../files.ts';
import { excerpt } from '../numbers.ts';
import { openSource, type Source } from '../source.ts';
import { childrenNamed, type XmlElement } from '../xml.ts';
import { TYPE } from './cell-types.ts';
import type { CellList, Piece } from './piece.ts';
import { VtkXmlFile } from './xml-file.ts';

/** The lists of a PolyData, in the order in which its cell data runs, and the type of their cells. */
const POLYDATA_LISTS = Object.entries({
  Verts: TYPE.polyVertex,
  Lines: TYPE.polyLine,
  Polys: TYPE.polygon,
  Strips: TYPE.strip,
});

function readPiece(file: VtkXmlFile, piece: XmlElement, fieldData: readonly XmlElement[]): Piece {
  const arrays = (parent: string) => file.arrays(childrenNamed(piece, parent));
  const required = (parent: string, name?: string, length?: number): Float64Array => {
    const values = arrays(parent)
      .find((array) => name === undefined || array.name === name)
      ?.values();
    if (!values) throw new InputError(`the piece lacks its array of ${name ?? 'points'}`);
    if (length === undefined || values.length === length) return values;
    throw new InputError(
      `the array of ${name ?? 'points'} holds ${values.length} numbers, but the piece announces ${length}`,
    );
  };
  const count = (things: string): number => Math.trunc(Number(piece.attributes[`NumberOf${things}`] ?? 0));
  const list = (parent: string, type?: number): CellList[] => {
    if (count(parent) === 0) return [];
    const ends = required(parent, 'offsets', count(parent));
    const types = type ? ends.map(() => type) : required(parent, 'types', count(parent));
    return [{ connectivity: required(parent, 'connectivity'), ends, types }];
  };
  return {
    points: count('Points') === 0 ? new Float64Array() : required('Points', undefined, 3 * count('Points')),
    cells: [...list('Cells'), ...POLYDATA_LISTS.flatMap(([parent, type]) => list(parent, type))],
    pointData: arrays('PointData'),
    cellData: arrays('CellData'),
    fieldData: file.arrays(fieldData),
    polyData: count('Cells') === 0 && count('Points') > 0,
    // VTK's writer notes the range of each array.
    untouched: fieldData.every(({ children }) => children.every(({ attributes }) => attributes.RangeMin === undefined)),
  };
}

function readSerial(file: VtkXmlFile): Piece[] {
  const { type = '' } = file.root.attributes;
  if (type !== 'UnstructuredGrid' && type !== 'PolyData') {
    throw new InputError(
      `VTK files of type ${excerpt(type)} cannot be read as a mesh; give an unstructured grid (.vtu)`,
    );
  }
  const [grid] = childrenNamed(file.root, type);
  const fieldData = childrenNamed(grid, 'FieldData');
  return childrenNamed(grid, 'Piece').map((piece, i) =>
    locating({ line: piece.line }, () => readPiece(file, piece, i === 0 ? fieldData : [])),
  );
}

/** A `.vtu` or `.vtp` file, or the files that a `.pvtu` or `.pvtp` lists. */
export function readXmlVtk(source: Source): Piece[] {
  const file = new VtkXmlFile(source);
  const { type = '' } = file.root.attributes;
  if (type !== 'PUnstructuredGrid' && type !== 'PPolyData') return readSerial(file);
  const [grid] = childrenNamed(file.root, type);
  const paths = childrenNamed(grid, 'Piece').map(({ attributes }) =>
    resolvePath(dirname(source.path), attributes.Source ?? ''),
  );
  return [...new Set(paths)].flatMap((path) =>
    locating({ file: path }, () => readSerial(new VtkXmlFile(openSource(path)))),
  );
}
