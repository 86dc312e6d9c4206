import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { CachedScript, cachePath } from './code-cache.ts';

type Program = typeof import('./program.ts');

/** The build defines it as a checksum of the program. */
declare const BUILD: string;

export interface LoadedProgram {
  readonly parts: Program;
  readonly cache: CachedScript;
}

let loaded: LoadedProgram | undefined;

/** Runs the script that the build makes of `program.ts`. It is ASCII, and gives a function from `require` to its exports. */
export function loadProgram(): LoadedProgram {
  if (loaded) return loaded;
  const url = new URL('program.js', import.meta.url);
  const cache = new CachedScript(readFileSync(url, 'latin1'), fileURLToPath(url), BUILD, cachePath());
  loaded = { cache, parts: cache.script.runInThisContext()(createRequire(url), url.href) };
  return loaded;
}
