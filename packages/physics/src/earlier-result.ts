import { formatPoint, InputError, type KeyPath, unknownName } from '@partita/diagnostics';
import type { Formula } from '@partita/formula';
import { extents, sameName } from '@partita/mesh';
import { FrameSampler } from './sampler.ts';
import type { Environment } from './simulation.ts';

/** Initial data from an earlier result, on the same mesh or another. */
export interface EarlierResult {
  /** A results folder, its `fields.pvd`, or one of its frames. */
  file: string;
  /** The field to take; by default the one of the same name. */
  field?: string;
  /** Takes the frame nearest to this time; by default the last. */
  time?: Formula;
}

export function isEarlierResult(initial: unknown): initial is EarlierResult {
  return typeof initial === 'object' && initial !== null && 'file' in initial;
}

/** Two meshes of one curved domain differ by far less than this share of its size. */
const FARTHEST = 0.05;

/** Gives the function that reads the earlier field's components at a point. */
export async function readEarlierField(
  { file, field: wanted, time }: EarlierResult,
  name: string,
  path: KeyPath,
  { mesh, formulas, earlierFrame, warn }: Environment,
): Promise<(point: ArrayLike<number>) => number[]> {
  const moment = formulas.optional('number', time, [...path, 'time']);
  const frame = await earlierFrame(file, moment).catch((error: unknown) => {
    throw error instanceof InputError && !error.place.line ? new InputError(error.message, { path }) : error;
  });
  const names = frame.fields.map((field) => field.name);
  const field = frame.fields.find((candidate) => sameName(candidate.name, wanted ?? name));
  if (!field) throw new InputError(`in ${file}: ${unknownName('field', wanted ?? name, names)}`, { path });
  if (frame.mesh.spaceDimension !== mesh.spaceDimension) {
    const dimensions = `${frame.mesh.spaceDimension} dimensions, but this model has ${mesh.spaceDimension}`;
    throw new InputError(`the result in ${file} has ${dimensions}`, { path });
  }
  const reach = FARTHEST * Math.hypot(...extents(frame.mesh));
  const sampler = new FrameSampler(frame.mesh).whereLiving(field);
  let warned = false;
  return (point) => {
    const site = sampler.locate(point);
    if (site.distance > reach && !warned) {
      warned = true;
      warn(
        `the result in ${file} does not cover ${formatPoint(point)}; '${name}' starts from the nearest values there`,
        `cover of ${name}`,
      );
    }
    return sampler.valuesAt(site, field);
  };
}
