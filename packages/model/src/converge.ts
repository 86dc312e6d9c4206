import { InputError } from '@partita/diagnostics';
import { centroids } from '@partita/mesh';
import { type Frame, FrameSampler } from '@partita/physics';
import { sourceOf, sources } from './input/source.ts';
import type { Model } from './model.ts';
import { modelOf, type Result, type SimulateOptions } from './running.ts';
import { formulasOf } from './session.ts';
import { simulate } from './simulate.ts';

/** The options of `converge`. */
export interface ConvergeOptions
  extends Pick<SimulateOptions, 'threads' | 'folder' | 'signal' | 'onStep' | 'onWarning'> {
  /** What each level halves: the edges, the step or both. By default the step if the model gives one, or else the edges. */
  in?: 'space' | 'time' | 'both';
  /** How many runs; 4 by default. */
  levels?: number;
}

/** One run of a convergence study. */
export interface Level {
  cells: number;
  /** The side of a square or cube as large as the mean cell. */
  size: number;
  step?: number;
  /** By field. Without an exact solution, the finest level has none. */
  errors: Record<string, number>;
  /** By field, from this level and the one before. */
  orders: Record<string, number>;
}

/** What `converge` has measured. */
export interface Convergence {
  refined: 'space' | 'time' | 'both';
  /** Whether errors are distances from the exact solution, or from the next finer level. */
  against: 'exact' | 'next';
  levels: Level[];
  /** The order between the finest levels, by field. */
  orders: Record<string, number>;
}

/** The RMS distance of each field at the coarse frame's own sites. */
function distances(coarse: Frame, fine: Frame): Record<string, number> {
  const { mesh } = coarse;
  const dimension = mesh.spaceDimension;
  const sampler = new FrameSampler(fine.mesh);
  const isSameMesh = mesh.cells.length === fine.mesh.cells.length;
  const entries = coarse.fields.map(({ name, location, components, values }, f): [string, number] => {
    const field = fine.fields[f];
    const sites = location === 'vertex' ? mesh.points : centroids(mesh);
    let [squares, count] = [0, 0];
    for (let site = 0; site * components < values.length; site++) {
      const other = isSameMesh
        ? field.values.subarray(site * components, (site + 1) * components)
        : sampler.valuesAt(sampler.locate(sites.subarray(site * dimension, (site + 1) * dimension)), field);
      const square = Array.from(other).reduce(
        (total, value, k) => total + (value - values[site * components + k]) ** 2,
        0,
      );
      if (!Number.isNaN(square)) [squares, count] = [squares + square, count + 1];
    }
    return [name, Math.sqrt(squares / count)];
  });
  return Object.fromEntries(entries);
}

function exactErrors({ fields }: Result): Record<string, number> {
  return Object.fromEntries(Object.entries(fields).flatMap(([name, { error }]) => (error ? [[name, error.l2]] : [])));
}

/** The model with some halvings. The layout stays that of the first run, or the splitting error would jump about. */
function refinedModel(model: Model, edges: number, step: number | undefined, first: Result): Model {
  const refine = formulasOf(model).integer(model.domain.refine ?? 0, ['domain', 'refine'], 0) + edges;
  const { layout, blocks, overlap } = first.decomposition;
  const refined = {
    ...model,
    domain: { ...model.domain, refine },
    ...(step && { time: { ...model.time, step } }),
    ...(overlap && { decomposition: { layout, blocks, overlap } }),
  } as Model;
  sources.set(refined, sourceOf(model));
  return refined;
}

/** Runs a model on finer and finer levels, and measures the order at which each field converges. */
export async function converge(given: Model | string, options: ConvergeOptions = {}): Promise<Convergence> {
  const model = modelOf(given);
  const givenStep = model.time?.step;
  const { in: refined = givenStep === undefined ? 'space' : 'time', levels: count = 4, ...running } = options;
  if (!Number.isInteger(count) || count < 3) throw new InputError('an order needs at least 3 levels');
  if (refined !== 'space' && (givenStep === undefined || Array.isArray(givenStep))) {
    throw sourceOf(model).locate(
      new InputError("refining in time needs one number as 'step'", { path: ['time', 'step'] }),
    );
  }
  const results = [await simulate(model, running)];
  const [step] = [givenStep]
    .flat()
    .map((size) => (size === undefined ? size : formulasOf(model).number(size, ['time', 'step'])));
  const stepAt = (level: number): number | undefined => step && (refined === 'space' ? step : step / 2 ** level);
  for (let level = 1; level < count; level++) {
    const finer = refinedModel(
      model,
      refined === 'time' ? 0 : level,
      refined === 'space' ? undefined : stepAt(level),
      results[0],
    );
    results.push(await simulate(finer, running));
  }
  // On a fixed mesh, the distance from the exact solution would level off at the error in space.
  const against = refined !== 'time' && Object.keys(exactErrors(results[0])).length > 0 ? 'exact' : 'next';
  const errors = results.map((result, i) =>
    against === 'exact'
      ? exactErrors(result)
      : i + 1 < count
        ? distances(result.solution, results[i + 1].solution)
        : {},
  );
  const levels = results.map(({ mesh, solution }, i): Level => {
    const orders = Object.entries(i > 0 ? errors[i] : {}).map(([name, error]) => [
      name,
      Math.log2(errors[i - 1][name] / error),
    ]);
    const size = (mesh.measure / mesh.cells) ** (1 / solution.mesh.cellDimension);
    return { cells: mesh.cells, size, step: stepAt(i), errors: errors[i], orders: Object.fromEntries(orders) };
  });
  return { refined, against, levels, orders: levels[count - (against === 'exact' ? 1 : 2)].orders };
}
