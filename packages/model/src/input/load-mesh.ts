import { InputError } from '@partita/diagnostics';
import { type Formula, FormulaContext } from '@partita/formula';
import { readText } from '@partita/io';
import type { Mesh } from '@partita/mesh';
import { buildDomain } from '../domain/index.ts';
import type { Model } from '../model.ts';
import { formulasOf } from '../session.ts';
import { LARGEST_MODEL, parseModel } from './load.ts';
import { sourceOf } from './source.ts';

/** JSON may also hold an outline, which has no `domain`, and may be far larger than a model. */
function modelText(file: string): string | undefined {
  if (/\.ya?ml$/i.test(file)) return readText(file, LARGEST_MODEL);
  if (!/\.json$/i.test(file)) return undefined;
  try {
    const text = readText(file, LARGEST_MODEL);
    return 'domain' in JSON.parse(text) ? text : undefined;
  } catch {
    return undefined;
  }
}

export interface LoadMeshOptions {
  /** The wanted edge length. */
  size?: Formula;
  /** For a model: entries to replace, such as `parameters.radius=2`. */
  changes?: readonly string[];
}

/** The mesh of a mesh file, an outline or a model. Of a model, only the domain is read. */
export async function loadMesh(file: string, { size, changes = [] }: LoadMeshOptions = {}): Promise<Mesh> {
  const text = modelText(file);
  if (text === undefined) {
    if (changes.length > 0) throw new InputError(`${file} is not a model`, { file: `--set ${changes[0]}` });
    return buildDomain({ file, size }, new FormulaContext(), '.').catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      const { path, ...place } = error.place;
      throw new InputError(error.reason, {
        file: path?.[1] === 'size' ? `--size ${size ?? '(the default)'}` : file,
        ...place,
      });
    });
  }
  const resized = size === undefined ? [] : [`domain.size=${size}`];
  const model = parseModel(text, file, [...changes, ...resized], (whole) => {
    const { parameters, seed, domain } = (whole ?? {}) as Partial<Model>;
    return { parameters, seed, domain, fields: {} };
  });
  const source = sourceOf(model);
  try {
    return await buildDomain(model.domain, formulasOf(model), source.folder);
  } catch (error) {
    throw source.locate(error);
  }
}
