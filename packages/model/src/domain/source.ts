import { InputError, type KeyPath } from '@partita/diagnostics';
import type { FormulaContext } from '@partita/formula';
import { readGeometry, resolvePath } from '@partita/io';
import type { Mesh, Outline } from '@partita/mesh';
import type { Domain } from './settings.ts';

/** What the entries of a domain are read with. */
export interface Source {
  readonly context: FormulaContext;
  /** The content of each file that the domain names, by the name as written. */
  readonly files: ReadonlyMap<string, Outline | Mesh>;
}

/** The `file` entries anywhere under an entry, with their places. */
export function fileEntries(entry: unknown, path: KeyPath): [string, KeyPath][] {
  if (typeof entry !== 'object' || entry === null) return [];
  const holdsNames = ['regions', 'boundaries', 'interfaces'].includes(String(path[1])) && path.length === 2;
  return Object.entries(entry).flatMap(([key, value]): [string, KeyPath][] => {
    const inner = [...path, Array.isArray(entry) ? Number(key) : key];
    return key === 'file' && typeof value === 'string' && !holdsNames ? [[value, inner]] : fileEntries(value, inner);
  });
}

/** Reads all the files that a domain names. */
export async function openSource(domain: Domain, context: FormulaContext, folder: string): Promise<Source> {
  const files = new Map<string, Outline | Mesh>();
  for (const [name, path] of fileEntries(domain, ['domain'])) {
    if (files.has(name)) continue;
    const geometry = await readGeometry(resolvePath(folder, name)).catch((error: unknown) => {
      throw error instanceof InputError && error.place.file === undefined ? error.within({ path }) : error;
    });
    files.set(name, geometry);
  }
  return { context, files };
}
