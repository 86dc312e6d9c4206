import { loadModel, type Model } from '@partita/model';

/** The bundle lies in `dist`, beside the examples; the tests run this file itself. */
const FOLDER = new URL(import.meta.url.endsWith('.ts') ? '../../../examples/' : '../examples/', import.meta.url);

/** An example as users get it, with changes such as `--set` takes. */
export function example(name: string, ...changes: string[]): Model {
  const path = decodeURIComponent(new URL(`${name}.yaml`, FOLDER).pathname);
  // On Windows, a slash stands before the drive.
  return loadModel(path.replace(/^\/(?=\w:)/, ''), changes);
}
