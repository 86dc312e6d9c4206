import { InputError, unknownName } from '@partita/diagnostics';
import { joinPath, readText } from '@partita/io';
import type { Model } from '../model.ts';
import { ModelText } from './model-text.ts';
import { applyOverride, type Override, overrideAt, parseOverride } from './overrides.ts';
import { type ModelSource, sources } from './source.ts';
import { validate } from './validate.ts';

/** Longer lists of points belong in a file of their own, which is read far faster. */
export const LARGEST_MODEL = 2 ** 20;

/** A parameter that the model lacks would be set without any effect, so it is taken for a slip. */
function checkParameter(model: unknown, { path: [section, name], origin }: Override): void {
  const names = Object.keys((model as Partial<Model> | null)?.parameters ?? {});
  if (section !== 'parameters' || name === undefined || names.length === 0 || names.includes(String(name))) return;
  throw new InputError(unknownName('parameter', String(name), names), { file: origin });
}

/**
 * Reads a model, or the part of it that `select` picks, from its text. Errors name `file`, and the files that the model
 * names are looked for beside it.
 */
export function parseModel(
  text: string,
  file: string,
  changes: readonly string[] = [],
  select = (whole: unknown): unknown => whole,
): Model {
  // Text copied from a web page has no-break spaces, which YAML does not take for blanks.
  const document = new ModelText(text.replaceAll('\u00a0', ' '), file);
  const overrides = changes.map(parseOverride);
  const original = document.value();
  const source: ModelSource = {
    folder: joinPath(file, '..'),
    text,
    changes,
    locate(error) {
      if (!(error instanceof InputError) || error.place.file !== undefined) return error;
      const override = overrideAt(error.place, overrides);
      return error.within(override ? { file: override.origin } : document.locate(error.place));
    },
  };
  try {
    for (const override of overrides) checkParameter(original, override);
    const model = select(overrides.reduce(applyOverride, original));
    validate(model);
    sources.set(model, source);
    return model;
  } catch (error) {
    throw source.locate(error);
  }
}

/**
 * Reads a model file in YAML or JSON. Each of `changes`, such as `time.step=1/800`, replaces one entry. When the result is
 * passed to `simulate`, errors give the line and column, and the files that it names are looked for beside it.
 */
export function loadModel(file: string, changes: readonly string[] = []): Model {
  return parseModel(readText(file, LARGEST_MODEL), file, changes);
}
