import { locating } from '@partita/diagnostics';
import type { Mesh, Outline } from '@partita/mesh';
import { type MeshFormat, type OutlineFormat, recognise } from './formats.ts';
import { checkSize, LIMITS } from './limits.ts';
import type { MeshDraft } from './mesh/draft.ts';
import { openSource, type Source } from './source.ts';
import type { Piece } from './vtk/piece.ts';

/** What a file may describe: an outline, which has yet to be meshed, or a mesh (`'cells' in geometry`). */
export type Geometry = Outline | Mesh;

type Reader<Result> = (source: Source) => Result;

async function drafting(read: Reader<Piece[]>): Promise<Reader<MeshDraft>> {
  const { draftOf } = await import('./vtk/draft.ts');
  return (source) => draftOf(read(source)).draft;
}

// Each format is loaded only when it is met, with the libraries that it needs.
const MESH_READERS: Record<MeshFormat, () => Promise<Reader<MeshDraft>>> = {
  gmsh: async () => (await import('./mesh/gmsh.ts')).readGmsh,
  freefem: async () => (await import('./mesh/freefem.ts')).readFreeFem,
  medit: async () => (await import('./mesh/medit.ts')).readMedit,
  triangle: async () => (await import('./mesh/triangle.ts')).readTriangleMesh,
  stl: async () => (await import('./mesh/stl.ts')).readStl,
  obj: async () => (await import('./mesh/obj.ts')).readObj,
  vtk: async () => drafting((await import('./vtk/legacy.ts')).readLegacyVtk),
  vtu: async () => drafting((await import('./vtk/xml.ts')).readXmlVtk),
};
const OUTLINE_READERS: Record<OutlineFormat, () => Promise<Reader<Outline>>> = {
  svg: async () => (await import('./svg/drawing.ts')).readSvg,
  json: async () => (await import('./outline/geojson.ts')).readJsonOutline,
  poly: async () => (await import('./outline/poly.ts')).readPoly,
  csv: async () => (await import('./outline/point-list.ts')).readPointList,
  png: async () => (await import('./outline/mask.ts')).readMask,
};

const isOutline = (format: string): format is OutlineFormat => format in OUTLINE_READERS;

export async function parseGeometry(source: Source): Promise<Geometry> {
  const place = { file: source.path };
  const format = locating(place, () => recognise(source));
  if (isOutline(format)) {
    locating(place, () => checkSize(source.bytes.length, LIMITS.outlineBytes, 'an outline'));
    const read = await OUTLINE_READERS[format]();
    return locating(place, () => read(source));
  }
  const [read, { finishMesh }] = await Promise.all([MESH_READERS[format](), import('./mesh/finish.ts')]);
  return locating(place, () => finishMesh(read(source)).mesh);
}

/** The outline or mesh in a file, whose format is recognised by its content. docs/files.md lists the formats. */
export async function readGeometry(path: string): Promise<Geometry> {
  return parseGeometry(openSource(path));
}
