import { cellCount, type Edges, edgeMidpoints, type Group, LOCAL_EDGES, type Mesh } from '@partita/mesh';
import type { Field } from '@partita/physics';
import { checkField } from '../check-field.ts';
import { sharedEdges } from '../edges.ts';
import { dataArray, element, type Numbers, type Part, type Rows, vtkFile } from './vtk-xml.ts';

/** The version of what Partita adds to a VTU file: the arrays that `fieldData` writes. */
const FORMAT_VERSION = 1;

/** VTK's cell types, by dimension. */
const LINEAR_TYPES = [1, 3, 5, 10];
const QUADRATIC_TYPES = [1, 21, 22, 24];

/** ParaView takes only triples for vectors. */
const storedComponents = ({ components }: Pick<Field, 'components'>): number => (components === 2 ? 3 : components);

function padded(values: Float64Array, from: number, width: number): Float64Array | Rows {
  if (from === width) return values;
  const fill = (out: Numbers, first: number): void => {
    for (let k = 0; k < from; k++) {
      for (let i = from * first + k, j = k; j < out.length; i += from, j += width) out[j] = values[i];
    }
  };
  return { type: 'Float64', count: values.length / from, width, fill };
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const result = new Float64Array(first.length + second.length);
  result.set(first);
  result.set(second, first.length);
  return result;
}

/** The values of a linear field at the middle of each edge. */
function edgeMeans({ values, components }: Field, { count, vertices }: Edges): Float64Array {
  const means = new Float64Array(count * components);
  for (let edge = 0; edge < count; edge++) {
    const a = components * vertices[2 * edge];
    const b = components * vertices[2 * edge + 1];
    for (let k = 0; k < components; k++) means[components * edge + k] = values[a + k] / 2 + values[b + k] / 2;
  }
  return means;
}

function fieldArray(field: Field, edges?: Edges): Part[] {
  const values = edges ? joined(field.values, field.edgeValues ?? edgeMeans(field, edges)) : field.values;
  const components = storedComponents(field);
  return dataArray(padded(values, field.components, components), {
    Name: field.name,
    NumberOfComponents: components > 1 ? components : undefined,
  });
}

/** Each cell's corners, then the nodes on its edges, which are numbered after the vertices. */
function quadraticCells({ cells, cellDimension, points, spaceDimension }: Mesh, { ofCells }: Edges): Int32Array {
  const corners = cellDimension + 1;
  const sides = LOCAL_EDGES[cellDimension].length;
  const vertices = points.length / spaceDimension;
  const nodes = new Int32Array(cells.length + ofCells.length);
  for (let cell = 0, at = 0; at < nodes.length; cell++) {
    for (let k = 0; k < corners; k++) nodes[at++] = cells[corners * cell + k];
    for (let k = 0; k < sides; k++) nodes[at++] = vertices + ofCells[sides * cell + k];
  }
  return nodes;
}

function cellArrays(mesh: Mesh, edges?: Edges): Part[] {
  const connectivity = edges ? quadraticCells(mesh, edges) : mesh.cells;
  const count = cellCount(mesh);
  const nodes = connectivity.length / count;
  const fillOffsets = (out: Numbers, first: number): void => {
    for (let i = 0; i < out.length; i++) out[i] = nodes * (first + i + 1);
  };
  const types = new Uint8Array(count).fill((edges ? QUADRATIC_TYPES : LINEAR_TYPES)[mesh.cellDimension]);
  return [
    ...dataArray(connectivity, { Name: 'connectivity' }),
    ...dataArray({ type: 'Int32', count, width: 1, fill: fillOffsets }, { Name: 'offsets' }),
    ...dataArray(types, { Name: 'types' }),
  ];
}

/** For colouring in ParaView: the label of each cell's last region, or else that region's place counted from 1. */
function regionNumbers(mesh: Mesh): Part[] {
  const numbers = new Int32Array(cellCount(mesh));
  const labelled = mesh.regions.every(({ label }) => label !== undefined);
  mesh.regions.forEach(({ cells, label = 0 }, i) => {
    for (let k = 0; k < cells.length; k++) numbers[cells[k]] = labelled ? label : i + 1;
  });
  return dataArray(numbers, { Name: 'region' });
}

/**
 * What VTK has no place for. Groups may overlap, so each is a list of its own: `region:NAME` holds cells,
 * `boundary:NAME` the vertices of facets and `points:NAME` vertices.
 */
function fieldData(mesh: Mesh, time?: number): Part[] {
  const list = (Name: string, values: Numbers, label?: number): Part[] =>
    dataArray(values, { Name, NumberOfTuples: values.length, label });
  const group = (kind: string, { name, label }: Group, members: Int32Array): Part[] =>
    list(`${kind}:${name}`, members, label);
  return [
    ...list('partita:version', Int32Array.of(FORMAT_VERSION)),
    ...(time === undefined ? [] : list('TimeValue', Float64Array.of(time))),
    ...(mesh.yDown ? list('partita:y-down', Int32Array.of(1)) : []),
    ...mesh.regions.flatMap((region) => group('region', region, region.cells)),
    ...mesh.boundaries.flatMap((boundary) => group('boundary', boundary, boundary.facets)),
    ...mesh.pointGroups.flatMap((points) => group('points', points, points.vertices)),
  ];
}

/** The attributes that make ParaView show a field as soon as the file opens. */
function activeArrays(fields: readonly Pick<Field, 'name' | 'components'>[]): Record<string, string | undefined> {
  const first = (components: number) => fields.find((field) => storedComponents(field) === components)?.name;
  return { Scalars: first(1), Vectors: first(3) };
}

/** A mesh and its fields as a binary VTU file, to the last bit. The cells are quadratic if any field is. */
export function encodeVtu(mesh: Mesh, fields: readonly Field[] = [], options: { time?: number } = {}): Uint8Array {
  return Buffer.concat(Array.from(streamVtu(mesh, fields, options), (piece) => Buffer.from(piece)));
}

/** The same file, piece by piece. */
export function streamVtu(mesh: Mesh, fields: readonly Field[], { time }: { time?: number }): Iterable<string> {
  for (const field of fields) checkField(mesh, field);
  const edges = fields.some((field) => field.edgeValues) ? sharedEdges(mesh) : undefined;
  const points = edges ? joined(mesh.points, edgeMidpoints(mesh, edges)) : mesh.points;
  const atVertices = fields.filter((field) => field.location === 'vertex');
  const atCells = fields.filter((field) => field.location === 'cell');
  const showsRegions = mesh.regions.length > 0 && !fields.some((field) => field.name === 'region');
  const sizes = { NumberOfPoints: points.length / mesh.spaceDimension, NumberOfCells: cellCount(mesh) };
  return vtkFile('UnstructuredGrid', {}, [
    ...element('FieldData', {}, fieldData(mesh, time)),
    ...element('Piece', sizes, [
      ...element('Points', {}, dataArray(padded(points, mesh.spaceDimension, 3), { NumberOfComponents: 3 })),
      ...element('Cells', {}, cellArrays(mesh, edges)),
      ...element(
        'PointData',
        activeArrays(atVertices),
        atVertices.flatMap((field) => fieldArray(field, edges)),
      ),
      ...element('CellData', activeArrays(atCells), [
        ...atCells.flatMap((field) => fieldArray(field)),
        ...(showsRegions ? regionNumbers(mesh) : []),
      ]),
    ]),
  ]);
}

/** The index of a result that lies in several VTU files with the same fields. Paths are relative to the index. */
export function encodePvtu(
  pieces: readonly string[],
  fields: readonly Pick<Field, 'name' | 'location' | 'components'>[],
): string {
  const declare = (tag: string, location: Field['location']): Part[] => {
    const here = fields.filter((field) => field.location === location);
    const arrays = here.flatMap((field) =>
      element('PDataArray', { type: 'Float64', Name: field.name, NumberOfComponents: storedComponents(field) }),
    );
    return element(tag, activeArrays(here), arrays);
  };
  const file = vtkFile('PUnstructuredGrid', { GhostLevel: 0 }, [
    ...element('PPoints', {}, element('PDataArray', { type: 'Float64', NumberOfComponents: 3 })),
    ...declare('PPointData', 'vertex'),
    ...declare('PCellData', 'cell'),
    ...pieces.flatMap((Source) => element('Piece', { Source })),
  ]);
  return [...file].join('');
}

/** The index of a series in time, for ParaView. Paths are relative to the index. */
export function encodePvd(frames: readonly { readonly time?: number; readonly file: string }[]): string {
  const entries = frames.flatMap(({ time, file }, i) => element('DataSet', { timestep: time ?? i, part: 0, file }));
  return [...vtkFile('Collection', {}, entries)].join('');
}
