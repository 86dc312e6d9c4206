import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { InputError } from '@partita/diagnostics';

const allowed = new AsyncLocalStorage<string>();

/** Runs `action`, and all that it starts, so that the readers refuse any file outside `folder`. */
export function readingOnlyIn<Result>(folder: string, action: () => Result): Result {
  return allowed.run(realpathSync.native(folder), action);
}

/** A missing file is judged by the nearest folder above it, so that the error does not tell what exists elsewhere. */
export function checkConfinement(path: string): void {
  const folder = allowed.getStore();
  if (folder === undefined) return;
  let existing = path;
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  const way = relative(folder, resolve(realpathSync.native(existing)));
  if (isAbsolute(way) || way.split(sep)[0] === '..') {
    throw new InputError("the viewer reads only in the model's folder, and this file lies outside it");
  }
}
