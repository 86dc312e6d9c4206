import { type ImplicitPart, marchSplitSystem, type SplitOptions } from '@partita/integrators';
import type { VectorSpace } from '@partita/linalg';

const STEPS = 48;

/**
 * The factor by which a step of the transport alone multiplies a disturbance, at worst. With the coefficients frozen at
 * time t, each step's change is the scheme's matrix times the change before, so stepping is a power iteration. Diffusion
 * cannot amplify: a factor above 1 comes from the splitting.
 */
export function amplification(
  space: VectorSpace,
  parts: readonly ImplicitPart[],
  { method, theta }: SplitOptions,
  t: number,
  dt: number,
  u: Float64Array,
): number {
  const borrowed: Float64Array[] = [];
  // The scheme makes its work vectors through this space, which lets us give them back.
  const lender: VectorSpace = Object.create(space, {
    create: { value: (values?: Float64Array) => borrowed[borrowed.push(space.create(values)) - 1] },
  });
  const implicit = parts.map(
    (part): ImplicitPart => ({
      evaluate: (_, v, out) => part.evaluate(t, v, out),
      solve: (_, gamma, rhs, v) => part.solve(t, gamma, rhs, v),
    }),
  );
  const [state, change] = [lender.create(u), lender.create()];
  const marcher = marchSplitSystem({ space: lender, implicit }, state, { method, theta, end: STEPS * dt, step: dt });
  const sizes: number[] = [];
  while (!marcher.finished && !(sizes[sizes.length - 1] > 1e6 * sizes[0])) {
    space.copy(change, state);
    marcher.advance();
    space.combine(change, [1, state], [-1, change]);
    sizes.push(space.norm(change));
  }
  space.discard(...borrowed);
  // Peaks are compared, because a pair of complex eigenvalues makes the size swing.
  const third = Math.max(1, Math.floor(sizes.length / 3));
  const peak = (from: number): number => Math.max(...sizes.slice(-from * third).slice(0, third));
  return (peak(1) / peak(2)) ** (1 / third);
}
