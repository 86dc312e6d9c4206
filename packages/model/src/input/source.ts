import type { Model } from '../model.ts';

/** Where a model came from. */
export interface ModelSource {
  /** Where the files that it names are looked for. */
  readonly folder: string;
  readonly text?: string;
  /** What was changed after the text was read, as in `time.step=1/800`. */
  readonly changes?: readonly string[];
  /** Adds the file, line and column to an error about an entry; other errors pass unchanged. */
  locate(error: unknown): unknown;
}

/** Kept beside the models, so that a model stays plain data. */
export const sources = new WeakMap<Model, ModelSource>();

export function sourceOf(model: Model): ModelSource {
  return sources.get(model) ?? { folder: '.', locate: (error) => error };
}
