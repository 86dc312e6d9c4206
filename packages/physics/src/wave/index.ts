// Waves are reaction-diffusion equations of second order in time, whose diffusion is 1 and is scaled afterwards.

import { nodalFunction } from '@partita/assembly';
import { formatNumber, InputError } from '@partita/diagnostics';
import { canonicalName, dependsOn, type Expression, product, TIME } from '@partita/formula';
import { type GridSystem, leapfrogLimit, marchWave } from '@partita/integrators';
import { brushOn } from '../brush.ts';
import { type Footprint, nodalFootprint } from '../footprint.ts';
import { readEquations } from '../reaction-diffusion/equations.ts';
import { initialState } from '../reaction-diffusion/initial.ts';
import { NodalSystem } from '../reaction-diffusion/nodal-system.ts';
import { gridSystem, smoothableDifferences } from '../reaction-diffusion/smoothed/grid-system.ts';
import { readSmoothing, watchedRun } from '../reaction-diffusion/smoothed/run.ts';
import type { Environment, Simulation } from '../simulation.ts';
import { withinTime } from '../time.ts';
import type { Wave } from './settings.ts';

const SHARE_OF_LIMIT = 0.9;
/** A wave that lags by this many radians is wrong by as large a share of its amplitude. */
const MOST_LAG = 0.2;
const OVERFLOW_ADVICE = 'take a smaller time.step. If that does not help, the solution itself blows up';

function readTerm(
  { fields }: Wave,
  label: string,
  key: 'speed' | 'source',
  { mesh, formulas }: Environment,
): Expression {
  const dependencies = { space: mesh.spaceDimension, time: true, variables: Object.keys(fields) };
  return formulas.formula(fields[label][key] ?? (key === 'speed' ? 1 : 0), ['fields', label, key], dependencies);
}

function hasFixedSpeeds(settings: Wave, environment: Environment): boolean {
  const labels = Object.keys(settings.fields);
  const changing = [TIME, ...labels.map(canonicalName)];
  return labels.every((label) => !dependsOn(readTerm(settings, label, 'speed', environment), changing));
}

function nodalSystem(settings: Wave, environment: Environment): NodalSystem {
  const laplacians = Object.entries(settings.fields).map(([label, { boundary, exact }]) => [
    label,
    { diffusion: 1, boundary, exact },
  ]);
  const equations = readEquations(Object.fromEntries(laplacians), environment).map((equation) => ({
    ...equation,
    reaction: { pieces: [readTerm(settings, equation.label, 'source', environment)] },
  }));
  const discretization = smoothableDifferences(equations, environment);
  return new NodalSystem(equations, discretization, environment.team, { tolerance: 0 }, OVERFLOW_ADVICE);
}

/** The accelerations speed^2 laplace u + source. */
function waveSystem(settings: Wave, system: NodalSystem, environment: Environment): GridSystem {
  const { equations, discretization } = system;
  const names = equations.map(({ name }) => name);
  const speeds = equations.map(({ label }) => readTerm(settings, label, 'speed', environment));
  const squareOf = speeds.map((speed, f) =>
    nodalFunction(product(speed, speed), discretization.nodes, { names }, [...equations[f].path, 'speed']),
  );
  const isFixed = hasFixedSpeeds(settings, environment);
  const squares = new Float64Array(system.space.length);
  let isKnown = false;
  const grid = gridSystem(system, environment, (t, u, laplacian) => {
    for (let node = 0, first = 0; !isKnown && first < u.length; node++, first += names.length) {
      for (let f = 0; f < names.length; f++) squares[first + f] = squareOf[f](node, t, u, first);
    }
    isKnown = isFixed;
    for (let entry = 0; entry < u.length; entry++) laplacian[entry] *= squares[entry];
  });
  return { ...grid, hasConstantJacobian: grid.hasConstantJacobian && isFixed };
}

/** The formulas hold at prescribed entries too, so that the first predictor is as smooth as they are. */
function initialRates({ fields }: Wave, t: number, system: NodalSystem, { formulas }: Environment): Float64Array {
  const { nodes } = system.discretization;
  const rateOf = system.equations.map(({ label }) => {
    const path = ['fields', label, 'initialRate'];
    const rate = formulas.formula(fields[label].initialRate ?? 0, path, { space: nodes.dimension, time: true });
    return nodalFunction(rate, nodes, {}, path);
  });
  const count = rateOf.length;
  return new Float64Array(system.space.length).map((_, entry) => rateOf[entry % count](Math.floor(entry / count), t));
}

function usualStep(settings: Wave, grid: GridSystem, t: number, u: Float64Array, environment: Environment): number {
  const limit = hasFixedSpeeds(settings, environment) ? leapfrogLimit(grid, t, u) : Number.NaN;
  if (Number.isFinite(limit)) return SHARE_OF_LIMIT * limit;
  const reason = "needs a 'step', since the speed is zero, or changes with time or the fields";
  throw new InputError(reason, { path: ['time'], atKey: true });
}

export async function start(settings: Wave, environment: Environment): Promise<Simulation> {
  const { mesh, formulas } = environment;
  const { fields, time } = settings;
  const system = nodalSystem(settings, environment);
  const read = (key: 'start' | 'step' | 'implicitness'): number | undefined =>
    formulas.optional('number', time[key], ['time', key]);
  const span = { start: read('start') ?? 0, end: formulas.number(time.end, ['time', 'end']) };
  const u = await initialState(fields, span.start, system, environment);
  const rate = initialRates(settings, span.start, system, environment);
  const grid = waveSystem(settings, system, environment);
  const { method = 'sspc' } = time;
  const step = read('step') ?? usualStep(settings, grid, span.start, u, environment);
  const options = {
    ...span,
    ...readSmoothing(time, system, formulas),
    method,
    step,
    implicitness: read('implicitness'),
  };
  const marcher = withinTime(() => marchWave(grid, u, rate, options));
  const { advance, details } = watchedRun(marcher, method, system, environment);
  return {
    span,
    clock: marcher,
    advance(limit) {
      advance(limit);
      if (!marcher.finished || marcher.phaseLag() <= MOST_LAG) return;
      const lag = `the long steps have put the waves out of phase by about ${formatNumber(marcher.phaseLag(), 2)} radians`;
      environment.warn(`${lag}; half the time.step leaves about a quarter of that`, 'phase');
    },
    frame: () => ({ mesh, time: marcher.time, fields: system.frameFields(u) }),
    measure: () => ({ fields: system.measure(marcher.time, u), quantities: {} }),
    details,
    brush: brushOn(marcher, system.paintedFields()),
    save: () => marcher.save(),
    restore: (snapshot) => marcher.restore(snapshot),
  };
}

export function footprint({ fields }: Wave, dimension: number): Footprint {
  return nodalFootprint(dimension, Object.keys(fields).length, 360, 160);
}
