import { cellCount, type Group, type Mesh, vertexCount } from '@partita/mesh';

/** Gmsh's element types, by dimension. */
const ELEMENT_TYPES = [15, 1, 2, 4];
const LINES_PER_PIECE = 4096;

/** A physical group. Simplices in no group form one with the tag 0. */
interface Physical {
  readonly dimension: number;
  readonly tag: number;
  readonly name?: string;
  /** `dimension + 1` vertices for each element. */
  readonly simplices: Int32Array;
}

/** Groups keep their labels where Gmsh allows it; the others get the lowest free tags. */
function tagged(dimension: number, groups: readonly (Group & { simplices: Int32Array })[]): Physical[] {
  const taken = new Set<number>();
  const kept = groups.map(({ label = 0 }) => (label > 0 && !taken.has(label) && taken.add(label) ? label : undefined));
  let free = 0;
  const nextFree = (): number => {
    while (taken.has(++free));
    return free;
  };
  return groups.map(({ name, simplices }, i) => ({ dimension, tag: kept[i] ?? nextFree(), name, simplices }));
}

function cornersOf({ cells, cellDimension }: Mesh, chosen: Int32Array): Int32Array {
  const corners = cellDimension + 1;
  const simplices = new Int32Array(corners * chosen.length);
  for (let i = 0; i < chosen.length; i++) {
    for (let k = 0; k < corners; k++) simplices[corners * i + k] = cells[corners * chosen[i] + k];
  }
  return simplices;
}

function physicalGroups(mesh: Mesh): Physical[] {
  const { cellDimension } = mesh;
  const grouped = new Uint8Array(cellCount(mesh));
  for (const { cells } of mesh.regions) for (let i = 0; i < cells.length; i++) grouped[cells[i]] = 1;
  const loose = Int32Array.from(grouped, (_, cell) => cell).filter((cell) => !grouped[cell]);
  const regions = mesh.regions.map((region) => ({ ...region, simplices: cornersOf(mesh, region.cells) }));
  const boundaries = mesh.boundaries.map((boundary) => ({ ...boundary, simplices: boundary.facets }));
  const points = mesh.pointGroups.map((group) => ({ ...group, simplices: group.vertices }));
  return [
    ...(cellDimension === 1
      ? tagged(0, [...boundaries, ...points])
      : [...tagged(0, points), ...tagged(cellDimension - 1, boundaries)]),
    ...tagged(cellDimension, regions),
    { dimension: cellDimension, tag: 0, simplices: cornersOf(mesh, loose) },
  ];
}

/** The format has no escapes, so what would end a name early is replaced. */
function quoted(name: string): string {
  return `"${name
    .replaceAll('"', "'")
    .replace(/\\(?=\\|$)/g, '/')
    .replace(/\p{Cc}/gu, ' ')}"`;
}

/** Text in pieces, because that of a large mesh is longer than a string can be. */
function lines(count: number, line: (i: number) => string): Buffer[] {
  return Array.from({ length: Math.ceil(count / LINES_PER_PIECE) }, (_, piece) => {
    let text = '';
    for (let i = piece * LINES_PER_PIECE; i < Math.min(count, (piece + 1) * LINES_PER_PIECE); i++) {
      text += `${line(i)}\n`;
    }
    return Buffer.from(text);
  });
}

function section(name: string, count: number, content: Buffer[]): Buffer[] {
  return [Buffer.from(`$${name}\n${count}\n`), ...content, Buffer.from(`$End${name}\n`)];
}

/**
 * A mesh in Gmsh's format 2.2, which most programs read, with its names as physical groups. As in Gmsh's own files, an
 * element is listed once for each group that holds it.
 */
export function encodeGmsh(mesh: Mesh): Uint8Array {
  const { points, spaceDimension } = mesh;
  const groups = physicalGroups(mesh);
  const names = groups.flatMap(({ dimension, tag, name }) =>
    name === undefined ? [] : [Buffer.from(`${dimension} ${tag} ${quoted(name)}\n`)],
  );
  const coordinate = (vertex: number, axis: number): number =>
    axis < spaceDimension ? points[spaceDimension * vertex + axis] : 0;
  const nodes = lines(vertexCount(mesh), (i) => `${i + 1} ${coordinate(i, 0)} ${coordinate(i, 1)} ${coordinate(i, 2)}`);
  let count = 0;
  const elements = groups.flatMap(({ dimension, tag, simplices }, entity) =>
    lines(simplices.length / (dimension + 1), (i) => {
      let line = `${++count} ${ELEMENT_TYPES[dimension]} 2 ${tag} ${entity + 1}`;
      for (let k = 0; k <= dimension; k++) line += ` ${simplices[(dimension + 1) * i + k] + 1}`;
      return line;
    }),
  );
  return Buffer.concat([
    Buffer.from('$MeshFormat\n2.2 0 8\n$EndMeshFormat\n'),
    ...(names.length > 0 ? section('PhysicalNames', names.length, names) : []),
    ...section('Nodes', vertexCount(mesh), nodes),
    ...section('Elements', count, elements),
  ]);
}
