import { InputError, unknownName } from '@partita/diagnostics';
import { canonicalName } from '@partita/formula';
import { joinPath, readText } from '@partita/io';
import type { Model } from '../model.ts';
import { ModelText } from './model-text.ts';
import { applyOverride, type Override, overrideAt, parseOverride } from './overrides.ts';
import { type ModelSource, sources } from './source.ts';
import { validate } from './validate.ts';

/** Longer lists of points belong in a file of their own, which is read far faster. */
export const LARGEST_MODEL = 2 ** 20;

/** The names in all formulas of a model. */
function namesIn(entry: unknown): string[] {
  if (typeof entry === 'string') return canonicalName(entry).match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? [];
  return entry instanceof Object ? Object.values(entry).flatMap(namesIn) : [];
}

/** A new parameter that no formula of the `changed` model uses would have no effect, so it is taken for a slip. */
function checkParameter(model: unknown, changed: unknown, { path: [section, name], origin }: Override): void {
  const names = Object.keys((model as Partial<Model> | null)?.parameters ?? {});
  if (section !== 'parameters' || name === undefined || names.length === 0 || names.includes(String(name))) return;
  if (namesIn(changed).includes(canonicalName(String(name)))) return;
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
    const changed = overrides.reduce(applyOverride, original);
    const model = select(changed);
    validate(model);
    for (const override of overrides) checkParameter(original, changed, override);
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
