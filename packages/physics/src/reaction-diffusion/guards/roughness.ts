import type { SplitTransport } from '../discretization.ts';
import type { NodalSystem } from '../nodal-system.ts';

/** Data are rough if wiggles on the scale of the mesh reach this share of a field's range. */
const ROUGH = 5e-3;
/** A trapezoidal step multiplies a spike by about (2 - z) / (2 + z), with z = dt times its rate of decay. */
const STIFF = 4;

/**
 * Whether `u` has wiggles that diffusion would wipe out within a step, and that a trapezoidal scheme would keep. A Jacobi
 * sweep changes smooth data by O(h^2) and a second one changes that by O(h^4), but both change a wiggle by its own size.
 */
export function isRough(
  system: NodalSystem,
  transport: Pick<SplitTransport, 'beginStep' | 'addImplicit' | 'addDecayRates'>,
  t: number,
  dt: number,
  u: Float64Array,
): boolean {
  const { space, equations } = system;
  const [decay, rate, swept, later] = Array.from({ length: 4 }, () => space.create());
  transport.beginStep?.(t, dt, u);
  transport.addDecayRates(t, u, decay);
  transport.addImplicit(t, u, rate);
  for (let i = 0; i < u.length; i++) swept[i] = decay[i] > 0 ? u[i] + rate[i] / decay[i] : u[i];
  transport.addImplicit(t, swept, later);
  const rough = equations.some((_, f) => {
    const { min, max } = system.statistics(u, f);
    const limit = ROUGH * (max - min) + 1e-12 * Math.max(-min, max);
    for (let i = f; i < u.length; i += equations.length) {
      if (dt * decay[i] > STIFF && Math.abs(later[i] - rate[i]) > limit * decay[i]) return true;
    }
    return false;
  });
  space.discard(decay, rate, swept, later);
  return rough;
}
