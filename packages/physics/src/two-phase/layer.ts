// The numbers of the diffuse interface, from the fluids, the initial shape and the mesh.

import { asSource, BoundaryValues, FormSpace, Functional, interpolate } from '@partita/assembly';
import { formatNumber } from '@partita/diagnostics';
import { largestSize } from '@partita/linalg';
import { extents } from '@partita/mesh';
import { isEarlierResult } from '../earlier-result.ts';
import type { Environment } from '../simulation.ts';
import type { FormProblem } from '../weak-form/core/index.ts';
import type { Fluids } from './fluids.ts';
import { Region } from './region.ts';
import type { TwoFluids } from './settings.ts';
import { signedDistances } from './shape.ts';

export interface Layer {
  readonly width: number;
  readonly mobility: number;
  /** The mean curvature at the start, as the sum of the principal ones; positive for a drop of the inner fluid. */
  readonly curvature: number;
  /** The lesser of the two fluids' volumes at the start. */
  readonly volume: number;
  /** A step that is stable and accurate at the speed to expect. */
  readonly step: number;
  /** The initial phase at the quadratic nodes. */
  readonly profile: Float64Array;
}

/** The default width, in cells. The phase then goes from -0.9 to 0.9 in five spacings of quadratic nodes. */
const WIDTH = 0.6;
/** In `width^2 speed / tension`: the scaling with which the sharp limit is nearest (Magaletti et al., 2013). */
const MOBILITY = 3;
/** The width over the radius from which the interface is no longer thin. */
const THICK = 0.15;
/** The share of the width that the interface may cross in a step. */
const COURANT = 0.3;

/** The largest speed that the model prescribes, initially or on the boundary at some `times`. */
function givenSpeed(forms: FormSpace, { fields, boundaryValues = [] }: FormProblem, times: readonly number[]): number {
  const [{ name, size }] = forms.unknowns;
  const velocity = forms.team.heap.float64(size);
  const { initial } = fields[name];
  if (initial && !isEarlierResult(initial)) interpolate(forms, name, asSource(initial), velocity);
  let speed = largestSize(velocity);
  const prescribed = new BoundaryValues(forms, boundaryValues);
  for (const time of times) {
    forms.time = time;
    prescribed.impose(velocity);
    speed = Math.max(speed, largestSize(velocity));
  }
  forms.team.heap.release(velocity);
  return speed;
}

/** Of a drop that buoyancy or tension drives, and that inertia or friction holds back. */
function naturalSpeed({ inner, outer, tension, gravity }: Fluids, radius: number): number {
  const weight = Math.abs(inner.density - outer.density) * Math.hypot(...gravity);
  const stress = Math.max(weight * radius, tension / radius);
  const inertial = Math.sqrt(stress / Math.max(inner.density, outer.density));
  return Math.min(inertial, (stress * radius) / (inner.viscosity + outer.viscosity) / 2);
}

/** The limit of explicit surface tension, in the form of Galusinski and Vigneaux (2008). */
function capillaryStep({ inner, outer, tension }: Fluids, width: number): number {
  const viscous = ((inner.viscosity + outer.viscosity) * width) / (2 * tension);
  const inertial = Math.sqrt(((inner.density + outer.density) * width ** 3) / (2 * tension));
  return viscous / 2 + Math.hypot(viscous / 2, inertial);
}

/** The largest of 1, 2, 2.5 and 5 times a power of ten that is not above `step`, so that round times are met. */
function roundDown(step: number): number {
  const exponent = Math.floor(Math.log10(step));
  const round = [5, 2.5, 2, 1].map((digits) => Number(`${digits}e${exponent}`));
  return round.find((candidate) => candidate <= step) ?? step;
}

/** The mean of -div n over the layer, integrated by parts. */
function meanCurvature(forms: FormSpace): number {
  const [bending, weight] = ['-2*c*norm(grad(c))', '1 - c^2'].map((formula) => {
    const where = { c: { formula: 'phase', path: [] } };
    const integral = new Functional(forms, [{ formula, where, path: [], quadrature: 6 }]);
    const value = integral.value();
    integral.release();
    return value;
  });
  return bending / weight;
}

/** `flow` has the velocity as its first field, and `times` sample the run. */
export function chooseLayer(
  settings: TwoFluids,
  fluids: Fluids,
  flow: FormProblem,
  times: readonly number[],
  { mesh, team, formulas, warn }: Environment,
): Layer {
  const [[name, velocity]] = Object.entries(flow.fields);
  const forms = new FormSpace({
    ...{ mesh, team, context: formulas, definitions: flow.definitions },
    fields: { [name]: velocity },
    coefficients: { phase: { element: 'P2', path: ['inner'] } },
  });
  const given = (key: 'width' | 'mobility'): number | undefined =>
    formulas.optional('positive', settings.interface?.[key], ['interface', key]);
  const distances = signedDistances(settings.inner.initial, forms, formulas);
  const region = new Region(forms);
  const { volume, area, cellSize } = region.find(distances);
  const rest = region.find(distances.map((distance) => -distance)).volume;
  // A flat interface has no radius, but its waves are no longer than the domain is wide.
  const radius = Math.min((mesh.spaceDimension * Math.min(volume, rest)) / area, ...extents(mesh));
  const width = given('width') ?? WIDTH * cellSize.mean;
  if (width > THICK * radius) {
    const finding = `the interface's width, ${formatNumber(width, 3)}, is not small beside the radius, ${formatNumber(radius, 3)}`;
    warn(`${finding}, so the fluids may dissolve in each other; use a finer mesh and a thinner interface`, 'thick');
  }
  const profile = forms.valuesOf('phase');
  profile.set(distances.map((distance) => Math.tanh(distance / (Math.SQRT2 * width))));
  const speed = Math.max(naturalSpeed(fluids, radius), givenSpeed(forms, flow, times));
  return {
    width,
    mobility: given('mobility') ?? (MOBILITY * width ** 2 * speed) / fluids.tension,
    curvature: meanCurvature(forms),
    volume: Math.min(volume, rest),
    step: roundDown(Math.min(capillaryStep(fluids, width), (COURANT * width) / speed)),
    profile,
  };
}
