import { statSync } from 'node:fs';
import { LiveRun } from './live-run.ts';
import { serve } from './serve.ts';
import { StoredRun } from './stored-run.ts';

export interface ViewerOptions {
  /** By default any free one. */
  port?: number;
  threads?: number;
}

export interface Viewer {
  /** The address of the page, with its token. */
  readonly url: string;
  close(): Promise<void>;
}

/** Serves the page for a model file, which it runs, or for a folder of results. */
export async function startViewer(path: string, { port = 0, threads }: ViewerOptions = {}): Promise<Viewer> {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const source = isFolder ? new StoredRun(path) : await LiveRun.open(path, threads);
  try {
    return await serve(source, port);
  } catch (error) {
    await source.close();
    throw error;
  }
}
