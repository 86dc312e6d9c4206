// Derives the JSON Schema of a model from its TypeScript types, so that the types, the editors' help and the validation
// cannot disagree. It runs again only when a file that it read last time has changed.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { generate } from '../generate.js';

const ROOT = 'packages/model/src/model.ts';
const FOLDER = 'packages/model/generated';
const SOURCES = `${FOLDER}/schema-sources.json`;
const PUBLISHED = 'dist/model.schema.json';

async function deriveSchema() {
  const tools = await import('ts-json-schema-generator');
  const config = {
    ...tools.DEFAULT_CONFIG,
    path: ROOT,
    type: 'Model',
    skipTypeCheck: true,
    // Given a relative path, the generator silently drops what this file extends, and with it the other packages' types.
    tsconfig: resolve('scripts/schema.tsconfig.json'),
  };
  const sources = new Set([ROOT]);
  const observer = {
    supportsNode(node) {
      const file = node.getSourceFile()?.fileName;
      if (file) sources.add(relative('.', file));
      return false;
    },
  };
  const program = tools.createProgram(config);
  const parser = tools.createParser(program, config, (parsers) => parsers.addNodeParser(observer));
  const schema = new tools.SchemaGenerator(program, parser, tools.createFormatter(config), config).createSchema(
    'Model',
  );
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(SOURCES, JSON.stringify([...sources].sort()));
  writeFileSync(`${FOLDER}/schema.json`, `${JSON.stringify({ title: 'A Partita model', ...schema }, null, 1)}\n`);
}

const knownSources = () =>
  (existsSync(SOURCES) ? JSON.parse(readFileSync(SOURCES, 'utf8')) : [ROOT]).filter(existsSync);

export default async function buildSchema() {
  let derived;
  const make = async () => {
    derived ??= deriveSchema();
    await derived;
    const withoutHelp = (key, value) => (key === 'description' && typeof value === 'string' ? undefined : value);
    const text = JSON.stringify(JSON.parse(readFileSync(`${FOLDER}/schema.json`, 'utf8'), withoutHelp));
    return `export const SCHEMA_TEXT: string = ${JSON.stringify(text)};\n`;
  };
  // Deriving may change the list of sources, so the second pass stamps the module with the new list.
  for (let pass = 0; pass < 2; pass++)
    await generate(`${FOLDER}/schema.ts`, [...knownSources(), import.meta.filename], make);
  mkdirSync('dist', { recursive: true });
  writeFileSync(PUBLISHED, readFileSync(`${FOLDER}/schema.json`));
}
