// An implicit step is stable for decay of any speed, but it turns growth that is faster than itself into decay.
import { formatNumber } from '@partita/diagnostics';
import type { Marcher } from '@partita/integrators';
import type { NodalSystem } from '../nodal-system.ts';
import type { UnsplitEquations } from '../unsplit-equations.ts';

/** A change below this share of the fields may be the error of the solves. */
const NEGLIGIBLE = 1e-8;

export function outgrown(when: string): string {
  const fault = `the fields grow faster than the step to ${when} can follow, so the result is unreliable`;
  return `${fault}; take a smaller time.step, or leave it out`;
}

/** Takes given steps of an unsplit method. At steps 1, 2, 4, 8, ..., it warns if a field's change feeds itself too fast. */
export function watchingGrowth(
  { space, passes, constrain, discretization: { inverseMass }, equations: fields }: NodalSystem,
  equations: UnsplitEquations,
  marcher: Marcher,
  warn: (message: string, topic: string) => void,
): (limit: number) => void {
  const u = marcher.state;
  return (limit) => {
    const { time, steps } = marcher;
    if ((steps & (steps + 1)) !== 0) return marcher.advance(limit);
    const vectors = [space.create(u), ...Array.from({ length: 5 }, () => space.create())];
    const [before, change, rest, late, pull, mixed] = vectors;
    marcher.advance(limit);
    const t = marcher.time;
    // All at one time, so that a source which changes is not taken for growth.
    constrain(t, before);
    space.combine(change, [1, u], [-1, before]);
    equations.residual(t, u, rest, late);
    const feeds = (f: number, from: Float64Array): boolean => {
      equations.residual(t, from, rest, pull);
      for (let i = 0; i < u.length; i++) pull[i] = (t - time) * inverseMass[i] * (pull[i] - late[i]);
      const least = Math.max(passes.products(change, change)[f], NEGLIGIBLE ** 2 * passes.products(u, u)[f]);
      return passes.products(pull, change)[f] > least;
    };
    // A field must feed itself, which the product of a chain does not, and the others must not hold it back.
    const outgrows = (f: number): boolean => {
      for (let i = 0; i < u.length; i++) mixed[i] = i % fields.length === f ? before[i] : u[i];
      return feeds(f, before) && feeds(f, mixed);
    };
    if (fields.some((_, f) => outgrows(f))) warn(outgrown(`t = ${formatNumber(t)}`), 'growth');
    space.discard(...vectors);
  };
}
