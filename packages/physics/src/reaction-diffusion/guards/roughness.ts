import type { SplitTransport } from '../discretization.ts';
import type { NodalSystem } from '../nodal-system.ts';

/** Data are rough if wiggles on the scale of the mesh reach this share of a field's range. */
const ROUGH = 5e-3;
/** A trapezoidal step multiplies a spike by about (2 - z) / (2 + z), with z = dt times its rate of decay. */
const STIFF = 4;
/** Up to this z, a step that is split in two damps a spike by a hundredth, which its error estimate can see. */
const VISIBLE = 1e3;

type Transport = Pick<SplitTransport, 'beginStep' | 'addImplicit' | 'addDecayRates'>;

/** The longest step whose error estimate can be trusted for any data, if there is a limit. */
export function longestVisibleStep(
  { space, passes }: NodalSystem,
  transport: Transport,
  t: number,
  u: Float64Array,
): number | undefined {
  const decay = space.create();
  transport.beginStep?.(t, 0, u);
  transport.addDecayRates(t, u, decay);
  const step = VISIBLE / Math.max(...passes.ranges(decay).map(([, high]) => high));
  space.discard(decay);
  return step > 0 && Number.isFinite(step) ? step : undefined;
}

/** Whether a field decays so much faster than the step that a trapezoidal scheme would only flip its sign. */
export function outrunsStep(
  { space, passes, reaction }: NodalSystem,
  transport: Transport,
  t: number,
  dt: number,
  u: Float64Array,
): boolean {
  const [alone, whole] = [space.create(), space.create()];
  transport.addImplicit(t, u, alone);
  reaction?.evaluateTrial(t, u, whole);
  space.combine(whole, [1, whole], [1, alone]);
  const rates = [alone, whole].map((rate) => passes.peaks(rate));
  const outruns = passes
    .ranges(u)
    .some(([min, max], f) => max > min && dt * Math.min(rates[0][f], rates[1][f]) > STIFF * (max - min));
  space.discard(alone, whole);
  return outruns;
}

/**
 * Whether `u` has wiggles that diffusion would wipe out within a step, and that a trapezoidal scheme would keep. A Jacobi
 * sweep changes smooth data by O(h^2) and a second one changes that by O(h^4), but both change a wiggle by its own size.
 */
export function isRough(system: NodalSystem, transport: Transport, t: number, dt: number, u: Float64Array): boolean {
  const { space, passes } = system;
  const [decay, wiggle, swept] = Array.from({ length: 3 }, () => space.create());
  transport.beginStep?.(t, dt, u);
  transport.addDecayRates(t, u, decay);
  transport.addImplicit(t, u, wiggle);
  passes.divide(swept, wiggle, decay, 0);
  space.combine(swept, [1, swept], [1, u]);
  space.combine(wiggle, [-1, wiggle]);
  transport.addImplicit(t, swept, wiggle);
  passes.divide(wiggle, wiggle, decay, STIFF / dt);
  const wiggles = passes.peaks(wiggle);
  const rough = passes
    .ranges(u)
    .some(([min, max], f) => wiggles[f] > ROUGH * (max - min) + 1e-12 * Math.max(-min, max));
  space.discard(decay, wiggle, swept);
  return rough;
}
