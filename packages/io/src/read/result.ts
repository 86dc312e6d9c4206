import { locating } from '@partita/diagnostics';
import type { StoredResult } from './vtk/series.ts';

/**
 * An earlier result: a results folder, its `fields.pvd`, or one `.vtu` or `.pvtu` frame. Of a series it reads the frame
 * nearest to `time`, by default the last. Quadratic cells give the values at their corners.
 */
export async function readResult(path: string, options: { readonly time?: number } = {}): Promise<StoredResult> {
  const { readFrame } = await import('./vtk/series.ts');
  return locating({ file: path }, () => readFrame(path, options.time));
}
