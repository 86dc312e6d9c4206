// The model of Ding, Spelt and Shu (2007): the phase obeys Cahn-Hilliard, and sets the density, the viscosity and the
// capillary force of a flow that is free of divergence.
import type { Integral } from '@partita/assembly';
import { type MixtureProblem, mixtureProblem } from '../cahn-hilliard/equations.ts';
import type { MixtureBoundary } from '../cahn-hilliard/settings.ts';
import type { Environment } from '../simulation.ts';
import { mapValues } from '../weak-form/core/index.ts';
import type { Fluids, Material } from './fluids.ts';
import type { Layer } from './layer.ts';
import type { TwoFluids } from './settings.ts';

export const PHASE = 'phase';
/** Coefficients: the phase at the start, and its linear interpolant. */
export const [START, LINEAR] = ['phaseAtStart', 'phaseLinear'];

/** Beyond this phase a fluid is pure. Otherwise a phase that is off by 0.01 would make air six times as dense. */
const PURE = 0.9;

/** The formula of the density or the viscosity. */
export function blend({ inner, outer }: Fluids, key: keyof Material): string {
  return `${(inner[key] + outer[key]) / 2} + (${(inner[key] - outer[key]) / 2})*max(-1, min(1, ${PHASE}/${PURE}))`;
}

/**
 * A drop loses volume until both bulk values have risen by sqrt(2) width curvature / 6 (Yue, Zhou and Feng, 2007). The
 * wells are lowered by as much, so that the initial shape is in balance with the values 1 and -1.
 */
function bulkEnergy(strength: number, { width, curvature }: Layer): string {
  const shift = (Math.SQRT2 * width * curvature) / 6;
  return `${strength / (4 * width)}*(((${PHASE} + (${shift}))^2 - 1)^2 - ${4 * shift ** 2})`;
}

export interface PhaseProblem extends MixtureProblem {
  /** The rate at which the integral of the phase leaves through openings. */
  readonly outflow: readonly Integral[];
}

/** What enters through an opening is the fluid that was there at the start. */
export function phaseProblem(
  settings: TwoFluids,
  fluids: Fluids,
  layer: Layer,
  environment: Environment,
): PhaseProblem {
  const { boundary: sides = {}, velocity: { name: velocity = 'u' } = {} } = settings;
  const strength = (3 * fluids.tension) / (2 * Math.SQRT2);
  const named = Object.keys(sides).filter((name) => name !== 'all');
  const openings = Object.keys(sides).filter((name) => sides[name] !== 'slip' && sides[name] !== 'no-slip');
  const boundary: Record<string, MixtureBoundary> = mapValues(fluids.angles, (angle) => ({ angle }));
  for (const name of openings) boundary[name] = { ...boundary[name], inflow: START };
  const u = { formula: velocity, path: [] };
  const outflow = openings.map(
    (name): Integral => ({
      formula: `dot(u, n)*if(dot(u, n) > 0, ${PHASE}, ${START})`,
      over: { kind: 'boundary', name, except: name === 'all' ? named : [] },
      where: { u },
      path: ['boundary', name],
    }),
  );
  const field = {
    element: 'P2',
    freeEnergy: bulkEnergy(strength, layer),
    gradientEnergy: strength * layer.width,
    mobility: layer.mobility,
    // This turns div(u phase) into u . grad phase.
    source: `${PHASE}*div(${velocity})`,
    initial: START,
    boundary,
  } as const;
  return {
    ...mixtureProblem(PHASE, field, environment, { path: [], velocity: u }),
    outflow,
    coefficients: { [START]: { element: 'P2', values: layer.profile, path: [] } },
    quantities: {},
    overlays: (fields) => ({ contour: { field: fields[0], level: 0 } }),
  };
}

/**
 * The force is potential grad phase. On a drop at rest, that is the gradient of a quadratic function, which no linear
 * pressure balances. The part that it cannot balance at the mean curvature is left out, which calms spurious currents.
 */
export function capillaryForce({ tension }: Fluids, { curvature }: Layer): string {
  return `potential*grad(${PHASE}) - (${(tension * curvature) / 2})*grad(${PHASE} - ${LINEAR})`;
}

/** The mass, whose density is linear in the phase so that it is conserved, and the energies. */
export function balances(fluids: Fluids, surface: readonly Integral[], velocity: string): Record<string, Integral[]> {
  const { inner, outer, gravity } = fluids;
  const named = (formula: string) => ({ formula, path: [] });
  const where = { c: named(PHASE), u: named(velocity), rho: named(blend(fluids, 'density')) };
  const integral = (formula: string): Integral => ({ formula, where, path: [], quadrature: 6 });
  const height = gravity.map((component, axis) => `(${-component})*${'xyz'[axis]}`).join(' + ');
  const linear = `(${inner.density}*(1 + c) + ${outer.density}*(1 - c))/2`;
  const kinetic = integral('rho*dot(u, u)/2');
  return {
    mass: [integral(linear)],
    energy: [kinetic, integral(`rho*(${height})`), ...surface],
    kineticEnergy: [kinetic],
    surfaceEnergy: [...surface],
  };
}
