import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** Writes the TypeScript module `target` from `make()`, unless it was already made from the same `sources`. */
export async function generate(target, sources, make) {
  const hash = createHash('sha256');
  for (const source of sources) hash.update(readFileSync(source));
  const header = `// Made by the build from sources with hash ${hash.digest('hex').slice(0, 16)}.\n`;
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(header)) return;
  const text = await make();
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, header + text);
}
