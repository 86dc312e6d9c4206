import { InputError } from '@partita/diagnostics';
import type { Mesh, Outline } from '@partita/mesh';
import { MEGABYTE, readBytes } from './files.ts';

/** What a file may describe: an outline, which has yet to be meshed, or a mesh (`'cells' in geometry`). */
export type Geometry = Outline | Mesh;

/** The outline or mesh in a file, whose format is recognised by its content. */
export async function readGeometry(path: string): Promise<Geometry> {
  readBytes(path, 500 * MEGABYTE);
  throw new InputError('the format of this file is not recognised', { file: path });
}
