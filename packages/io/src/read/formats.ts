import { extname } from 'node:path';
import { InputError } from '@partita/diagnostics';
import { excerpt } from './numbers.ts';
import { Scanner } from './scanner.ts';
import type { Source } from './source.ts';

export type MeshFormat = 'gmsh' | 'freefem' | 'medit' | 'triangle' | 'vtk' | 'vtu' | 'stl' | 'obj';
export type OutlineFormat = 'svg' | 'json' | 'poly' | 'csv' | 'png';
export type Format = MeshFormat | OutlineFormat;

const HEAD_BYTES = 65_536;
const KNOWN =
  'Outlines may be SVG, GeoJSON, JSON rings, .poly, CSV or PNG; meshes Gmsh, FreeFEM, Medit, .node/.ele, VTU, VTK, STL or OBJ';

/** Patterns for the start of a file, taken as Latin-1. */
const SIGNATURES: readonly (readonly [RegExp, Format])[] = [
  [/^\x89PNG/, 'png'],
  [/^[ \t]*\$MeshFormat/m, 'gmsh'],
  [/^\s*# *vtk DataFile/i, 'vtk'],
  [/^\s*(?=<)[\s\S]*<VTKFile\b/, 'vtu'],
  [/^\s*(?=<)[\s\S]*<(\w+:)?svg\b/, 'svg'],
];
const TEXT_SIGNATURES: readonly (readonly [RegExp, Format])[] = [
  [/^[ \t]*MeshVersionFormatted/im, 'medit'],
  [/^\s*(\{|\[\s*[[{\]])/, 'json'],
  [/^\s*solid\b[\s\S]*\b(facet|endsolid)\b/i, 'stl'],
  [/^[ \t]*v[ \t]+[-+.\d\xe2]/m, 'obj'],
];

const TO_GMSH = 'Gmsh or meshio can convert it to a .msh file';
const UNSUPPORTED: readonly (readonly [RegExp, kind: string, advice: string])[] = [
  [/^PK[^\w\s]/, 'a ZIP archive or an Office document', 'unpack it, or save the sheet as CSV'],
  [/^\xff\xd8\xff|^GIF8|^II\*\0|^MM\0\*/, 'a picture that is no PNG', 'save it as PNG'],
  [/^%PDF|^%!PS/, 'a PDF or PostScript document', 'save the drawing as SVG'],
  [/^\x89HDF|^CDF[^\w\s]|<Xdmf/, 'an HDF5, Exodus or XDMF file', 'meshio can convert it to a .vtu file'],
  [/^ply\s|^OFF\s|^\*(heading|node)/i, 'a PLY, OFF or Abaqus mesh', TO_GMSH],
  [/^ISO-10303|^\s*0\s+SECTION\s/, 'a STEP or DXF model', 'mesh it with Gmsh, or save the drawing as SVG'],
  [/^\$NOD\s/, "in version 1 of Gmsh's format", 'save it in version 4.1 or 2.2'],
  [/^[ \t]*(SetFactory|Point|Rectangle|Disk) ?\(/m, 'a Gmsh geometry script', 'mesh it first, with gmsh -2 or gmsh -3'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'fetch the file itself with git lfs pull'],
  [/^\s*<(!doctype )?html/i, 'a web page', 'download the raw file in its place'],
];
const BY_EXTENSION: ReadonlyMap<string, Format> = new Map([
  ['.poly', 'poly'],
  ['.node', 'triangle'],
  ['.ele', 'triangle'],
  ['.csv', 'csv'],
  ['.tsv', 'csv'],
  ['.obj', 'obj'],
  ['.stl', 'stl'],
  ['.svg', 'svg'],
  ['.json', 'json'],
  ['.geojson', 'json'],
]);

function isBinaryStl({ bytes }: Source): boolean {
  return bytes.length >= 84 && bytes.length === 84 + 50 * bytes.readUInt32LE(80);
}

/** The formats that hold nothing but numbers. A point list has rows of one length; the others change it after a list. */
function tableFormat(source: Source): Format | undefined {
  const scanner = new Scanner(source, true);
  const row = (): string[] => (scanner.atEnd() ? [] : scanner.line().replace(/#.*/, '').trim().split(/\s+/));
  const header = row();
  const first = row();
  if (!header.every((word) => /^\d+$/.test(word)) || Number(header[0]) < 3 || first.length < 3) return undefined;
  for (let left = Number(header[0]) - 1; left > 0 && !scanner.atEnd(); left--) scanner.skipLine();
  const next = row();
  if (header.length === 3 && (next.length > 3 || first.length > 3 || /\.msh$/i.test(source.path))) return 'freefem';
  return header[1] === '2' && /^[01]\b/.test(first[0]) && [1, 2].includes(next.length) ? 'poly' : undefined;
}

/** The format of a file. Its content decides; the extension counts only where the content has no signature. */
export function recognise(source: Source): Format {
  const { bytes, binary, path } = source;
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  if (bytes.length <= HEAD_BYTES && head.trim() === '') throw new InputError('the file is empty');
  if (binary && isBinaryStl(source)) return 'stl';
  const signed = [...SIGNATURES, ...(binary ? [] : TEXT_SIGNATURES)].find(([pattern]) => pattern.test(head));
  if (signed) return signed[1];
  const unsupported = UNSUPPORTED.find(([pattern]) => pattern.test(head));
  if (unsupported) throw new InputError(`this is ${unsupported[1]}, which cannot be read; ${unsupported[2]}`);
  const named = BY_EXTENSION.get(extname(path).toLowerCase());
  if (binary && named !== 'stl')
    throw new InputError(`this file holds zero bytes, so it is no text, and its binary format is unknown. ${KNOWN}`);
  const format = named ?? tableFormat(source);
  if (format) return format;
  if (/^[^a-z\n]{0,80}\d["']?[ \t,;|][^a-z\n]{0,80}\d/im.test(head)) return 'csv';
  throw new InputError(
    `a file that starts with ${excerpt(
      bytes
        .toString('utf8', 0, 2 * HEAD_BYTES)
        .trim()
        .split('\n')[0],
    )} is in no known format. ${KNOWN}`,
  );
}
