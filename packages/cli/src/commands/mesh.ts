import { basename, dirname, extname, resolve } from 'node:path';
import { InputError } from '@partita/diagnostics';
import { drawMesh, encodeGmsh, encodePng, encodeVtu, makeFolder, writeAtomically } from '@partita/io';
import { describeMesh, type Mesh } from '@partita/mesh';
import { loadMesh } from '@partita/model';
import { meshRows, print, printJson, table } from '../text.ts';

export interface MeshFlags {
  size?: string;
  set?: string[];
  out?: string[];
  json?: boolean;
}

const ENCODERS: Readonly<Record<string, (mesh: Mesh, title: string) => Uint8Array>> = {
  '.png': (mesh, title) => encodePng(drawMesh(mesh, { title })),
  '.msh': (mesh) => encodeGmsh(mesh),
  '.vtu': (mesh) => encodeVtu(mesh),
};

/** `partita mesh` */
export async function meshCommand(file: string, { size, set, out = [], json }: MeshFlags): Promise<void> {
  const targets = out.map((path) => {
    const encode = ENCODERS[extname(path).toLowerCase()];
    if (!encode) throw new InputError('the name must end in .png, .msh or .vtu', { file: `--out ${path}` });
    if (resolve(path) === resolve(file))
      throw new InputError('this would overwrite the input', { file: `--out ${path}` });
    return { path, encode };
  });
  const mesh = await loadMesh(file, { size, changes: set });
  for (const { path, encode } of targets) {
    makeFolder(dirname(path));
    writeAtomically(path, encode(mesh, basename(file)));
  }
  const facts = describeMesh(mesh);
  if (json) printJson(facts);
  else
    print(
      file,
      ...table(meshRows(facts)),
      out.length > 0 ? `Wrote ${out.join(' and ')}` : 'Draw it with --out mesh.png',
    );
}
