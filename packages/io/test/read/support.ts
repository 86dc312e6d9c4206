import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError, locating } from '@partita/diagnostics';
import { describeMesh, meshOutline } from '@partita/mesh';
import { expect, onTestFinished } from 'vitest';
import { parseGeometry } from '../../src/read/geometry.ts';
import { sourceOf } from '../../src/read/source.ts';

/** Reads content as if it were the file `name`. */
export async function parse(content, name = 'input') {
  return parseGeometry(locating({ file: name }, () => sourceOf(name, Buffer.from(content))));
}

export async function meshOf(content, name?, size?) {
  const geometry = await parse(content, name);
  return 'cells' in geometry ? geometry : meshOutline(geometry, { size });
}

export const measureOf = (mesh) => describeMesh(mesh).measure;

/** How many cells, facets or vertices each group has. */
export function groupSizes({ regions, boundaries, pointGroups, cellDimension }) {
  return Object.fromEntries([
    ...regions.map(({ name, cells }) => [`region ${name}`, cells.length]),
    ...boundaries.map(({ name, facets }) => [`boundary ${name}`, facets.length / cellDimension]),
    ...pointGroups.map(({ name, vertices }) => [`points ${name}`, vertices.length]),
  ]);
}

/** The message of the `InputError` that a promise must end in. */
export async function refusal(promise) {
  const error = await promise.then(
    () => undefined,
    (error) => error,
  );
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

/** A folder with these files, which lasts as long as the test. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'partita-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
