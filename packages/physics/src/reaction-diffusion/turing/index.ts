import { formatNumber, formatPoint } from '@partita/diagnostics';
import { COORDINATES, compile, dependsOn, differentiate, type Expression, TIME } from '@partita/formula';
import { cellCount, centroids, extents, type Mesh, meshEdges, squaredDistance } from '@partita/mesh';
import type { Piecewise } from '../../by-region.ts';
import type { NodalSystem } from '../nodal-system.ts';
import { equilibriumFrom, fastestMode, type Kinetics, type Mode, modeAt } from './dispersion.ts';
import type { TuringReport } from './report.ts';

/** With this many edges, lumped linear elements get the wavelength right to about 3%. */
const LEAST_EDGES = 8;

/** The length that nine in ten edges stay below. */
function longEdge(mesh: Mesh): number {
  const { vertices, count } = meshEdges(mesh);
  const squares = new Float64Array(count).map((_, i) =>
    squaredDistance(mesh.points, mesh.spaceDimension, vertices[2 * i], vertices[2 * i + 1]),
  );
  return Math.sqrt(squares.sort()[Math.floor(0.9 * count)]);
}

/** Newton's method starts from the mean of the initial data, and then from states with one field or all scaled. */
function equilibria(mean: readonly number[], kinetics: Kinetics): number[][] {
  const sizes = mean.map((value) => value || Math.max(...mean.map(Math.abs)) || 1);
  const scaled = [0.3, 3, 0.03, 30].flatMap((factor) => [
    sizes.map((size) => size * factor),
    ...sizes.map((size, f) => sizes.with(f, size * factor)),
  ]);
  const isPlausible = (state: number[]): boolean =>
    mean.some((value) => value < 0) || state.every((value) => value > -1e-9);
  return [mean, ...scaled]
    .map((guess) => equilibriumFrom(guess, kinetics))
    .filter((state): state is number[] => !!state && isPlausible(state));
}

function describeRipple({ wavenumber, growthRate, oscillates }: Mode, mesh: Mesh): Omit<TuringReport, 'unstable'> {
  if (!Number.isFinite(wavenumber)) {
    return {
      verdict: 'ever finer ripples grow ever faster, so no mesh resolves the pattern',
      growthRate,
      resolved: false,
    };
  }
  const wavelength = (2 * Math.PI) / wavenumber;
  const edgesPerWavelength = wavelength / longEdge(mesh);
  const resolved = edgesPerWavelength >= LEAST_EDGES;
  const findings = [
    `the fastest ${oscillates ? 'travelling ' : ''}ripple has a wavelength of ${formatNumber(wavelength)} and grows at the rate ${formatNumber(growthRate)}`,
    `with ${formatNumber(edgesPerWavelength, 3)} edges to a wavelength, the mesh ${resolved ? 'resolves it' : `is too coarse: edges should be below ${formatNumber(wavelength / LEAST_EDGES, 2)}`}`,
    ...(Math.hypot(...extents(mesh)) < wavelength / 2 ? ['the domain is too small to hold it'] : []),
  ];
  return { verdict: findings.join('; '), wavelength, growthRate, edgesPerWavelength, resolved };
}

/** Coefficients that vary are taken at time `t` in one cell. The search for a uniform state starts from `u`. */
export function analyseTuring(system: NodalSystem, mesh: Mesh, t: number, u: Float64Array): TuringReport {
  const { equations } = system;
  if (equations.length < 2) return { unstable: false, verdict: 'no Turing instability: that needs two fields' };
  if (equations.some(({ within }) => within))
    return { unstable: false, verdict: 'not analysed: the fields live in different regions' };
  const names = equations.map(({ name }) => name);
  const cell = cellCount(mesh) >> 1;
  const corners = mesh.cellDimension + 1;
  const point = centroids(mesh, mesh.cells.subarray(cell * corners, (cell + 1) * corners));
  const here = <Value>({ pieces, pieceOfCell }: Piecewise<Value>): Value => pieces[pieceOfCell?.[cell] ?? 0];
  const evaluator = (expression: Expression): ((state: readonly number[]) => number) => {
    const f = compile(expression, [...names, TIME, ...COORDINATES]);
    return (state) => f(...state, t, ...point);
  };
  const reactions = equations.map(({ reaction }) => here(reaction));
  const rates = reactions.map(evaluator);
  const slopes = reactions.map((rate) => names.map((name) => evaluator(differentiate(rate, name))));
  const kinetics: Kinetics = {
    rates: (state) => rates.map((rate) => rate(state)),
    jacobian: (state) => slopes.map((row) => row.map((slope) => slope(state))),
  };
  const tensors = equations.map(({ diffusion }) => here(diffusion));
  const varies =
    equations.some(({ reaction, diffusion }) => reaction.pieceOfCell || diffusion.pieceOfCell) ||
    [...reactions, ...tensors.flat()].some((entry) => dependsOn(entry, [TIME, ...COORDINATES]));
  const proviso = varies ? ` (with the coefficients at ${formatPoint(point)}, t = ${formatNumber(t)})` : '';

  const measure = system.statistics(new Float64Array(u.length).fill(1), 0).integral;
  const mean = equations.map((_, f) => system.statistics(u, f).integral / measure);
  const reports = equilibria(mean, kinetics).map((values): TuringReport => {
    const jacobian = kinetics.jacobian(values);
    const state = Object.fromEntries(equations.map(({ label }, f) => [label, values[f]]));
    const where = `${equations.map(({ label }, f) => `${label} = ${formatNumber(Math.abs(values[f]) < 1e-12 ? 0 : values[f])}`).join(', ')}${proviso}`;
    const along = (axis: number): number[] =>
      tensors.map((d) => evaluator(d[d.length === 1 ? 0 : axis * (mesh.spaceDimension + 1)])(values));
    const uniform = modeAt(jacobian, along(0), 0);
    const noise = 1e-10 * Math.hypot(...jacobian.flat());
    const ripples =
      noise > 0 ? Array.from(point, (_, axis) => along(axis)).filter((d) => d.some((entry) => entry > 0)) : [];
    const ripple = ripples
      .map((d) => fastestMode(jacobian, d))
      .reduce((a, b) => (b.growthRate > a.growthRate ? b : a), uniform);
    const isStable = uniform.growthRate <= noise;
    const alone = isStable
      ? 'is stable'
      : `${uniform.oscillates ? 'oscillates' : 'is unstable'} even without diffusion`;
    if (ripple.growthRate <= Math.max(0, uniform.growthRate) + noise) {
      return { unstable: false, verdict: `no Turing instability: the uniform state ${where} ${alone}`, state };
    }
    const found = describeRipple(ripple, mesh);
    const opening = isStable
      ? `a Turing instability of the uniform state ${where}`
      : `the uniform state ${where} ${alone}`;
    return { unstable: isStable, state, ...found, verdict: `${opening}; ${found.verdict}` };
  });
  const none = { unstable: false, verdict: 'no Turing instability: no uniform steady state was found' };
  return reports.find(({ unstable }) => unstable) ?? reports[0] ?? none;
}
