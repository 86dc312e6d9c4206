// Emits dist/types. The workspaces are not published, so their names in imports become relative paths.
// Members marked @internal serve other packages only. They are left out, and so are not promised.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

const TYPES = 'dist/types';
const FLAGS = [
  '--noEmit',
  'false',
  '--emitDeclarationOnly',
  '--stripInternal',
  '--rootDir',
  'packages',
  '--outDir',
  TYPES,
];

rmSync(TYPES, { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...FLAGS], { stdio: 'inherit' });
for (const name of readdirSync(TYPES, { recursive: true }).filter((file) => file.endsWith('.d.ts'))) {
  const file = join(TYPES, name);
  const root = relative(dirname(file), TYPES).replaceAll('\\', '/');
  const text = readFileSync(file, 'utf8')
    .replace(/(['"])@partita\/([\w-]+)\1/g, `'${root}/$2/src/index.js'`)
    .replace(/(['"])(\.[^'"]*)\.ts\1/g, `'$2.js'`);
  // A program that imports Partita need not list Node's types itself.
  writeFileSync(file, /\bBuffer\b|'node:/.test(text) ? `/// <reference types="node" />\n${text}` : text);
}
