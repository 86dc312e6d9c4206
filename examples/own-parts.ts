// A travelling front of Fisher's equation, u_t = u_xx + u (1 - u), from two parts written by hand.
import { type ImplicitPart, marchParts } from 'partita/integrators';

const cells = 800;
const h = 80 / cells;
const centres = Array.from({ length: cells }, (_, i) => -30 + (i + 0.5) * h);
const front = (x: number, t: number): number => (1 + Math.exp(x / Math.sqrt(6) - (5 * t) / 6)) ** -2;

const pivots = new Float64Array(cells);

/** The stiff part, with no flux at either end. */
const diffusion: ImplicitPart = {
  evaluate(_t, u, out) {
    for (let i = 0; i < cells; i++)
      out[i] = (u[Math.max(i - 1, 0)] - 2 * u[i] + u[Math.min(i + 1, cells - 1)]) / h ** 2;
  },
  /** Solves v - gamma v_xx = rhs by tridiagonal elimination. */
  solve(_t, gamma, rhs, v) {
    const r = gamma / h ** 2;
    pivots[0] = 1 + r;
    v[0] = rhs[0];
    for (let i = 1; i < cells; i++) {
      pivots[i] = 1 + (i < cells - 1 ? 2 * r : r) - r ** 2 / pivots[i - 1];
      v[i] = rhs[i] + (r * v[i - 1]) / pivots[i - 1];
    }
    v[cells - 1] /= pivots[cells - 1];
    for (let i = cells - 2; i >= 0; i--) v[i] = (v[i] + r * v[i + 1]) / pivots[i];
  },
};

function growth(_t: number, u: Float64Array, out: Float64Array): void {
  for (let i = 0; i < cells; i++) out[i] = u[i] * (1 - u[i]);
}

const initial = centres.map((x) => front(x, 0));
for (const method of ['modified-douglas', 'hundsdorfer-verwer', 'peaceman-rachford', 'lod'] as const) {
  const marcher = marchParts({ explicit: growth, implicit: [diffusion] }, initial, {
    method,
    end: 10,
    tolerance: 1e-5,
  });
  const u = marcher.run();
  const error = Math.max(...centres.map((x, i) => Math.abs(u[i] - front(x, 10))));
  console.log(`${method}: ${marcher.steps} steps, error ${error.toExponential(1)}`);
}
