import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, OutputError, unknownName } from '@partita/diagnostics';
import { writeAtomically } from '@partita/io';
import { print, table } from '../text.ts';

/** This file runs from the bundle in `dist`. */
const FOLDER = fileURLToPath(new URL('../examples', import.meta.url));

/** The file of each example, by name. */
function exampleFiles(): Map<string, string> {
  const files = readdirSync(FOLDER).filter((file) => /\.(yaml|ts)$/.test(file));
  return new Map(files.sort().map((file) => [file.slice(0, -extname(file).length), file]));
}

/** A model's title, or the first sentence of a program. */
function captionOf(file: string): string {
  const text = readFileSync(join(FOLDER, file), 'utf8');
  if (file.endsWith('.ts')) return `TypeScript: ${/^\/\/ (.*?)(\.\s|\.?$)/m.exec(text)?.[1]}`;
  return /^title: ['"]?(.*?)['"]?$/m.exec(text)?.[1] ?? '';
}

/** `partita examples` */
export function listExamples(): void {
  const rows = Array.from(exampleFiles(), ([name, file]) => [name, captionOf(file)]);
  print(...table(rows, ''), '', 'Copy one here with: partita init NAME');
}

/** `partita init`: copies an example with the files that it names, and overwrites nothing. */
export function initCommand(name: string): void {
  const examples = exampleFiles();
  const main = examples.get(name.replace(/\.(yaml|ts)$/, ''));
  if (!main) throw new InputError(unknownName('example', name, examples.keys()));
  const text = readFileSync(join(FOLDER, main), 'utf8');
  const data = readdirSync(FOLDER).filter((file) => !/\.(yaml|ts)$/.test(file) && text.includes(file));
  const contents = [main, ...data].map((file) => ({ file, bytes: readFileSync(join(FOLDER, file)) }));
  const taken = contents.find(({ file, bytes }) => existsSync(file) && !readFileSync(file).equals(bytes));
  if (taken) throw new OutputError(`${taken.file} exists and differs from the example; move it away first`);
  for (const { file, bytes } of contents) writeAtomically(file, bytes);
  const command = main.endsWith('.ts') ? 'npx tsx' : 'npx partita run';
  print(`Wrote ${contents.map(({ file }) => file).join(' and ')}. Run it with: ${command} ${main}`);
}
