// The semi-discrete solution of section 4.2.2 at t = 1, without time steps. With E'' = -A E and H = 0 at first, E is
// cos(sqrt A) E0, and its integral over time is sin(sqrt A) / sqrt A E0. Both are expanded in Chebyshev polynomials.

/** The reciprocal (4.9) of the permeability. */
export function peak(x: number, y: number): number {
  return 1 + 99 * Math.exp(-2000 * ((x - 0.5) ** 2 + (y - 0.5) ** 2));
}

/** The first `count` coefficients of f on [0, radius]. */
function chebyshev(f: (lambda: number) => number, radius: number, count: number): Float64Array {
  const coefficients = new Float64Array(count);
  for (let j = 0; j < count; j++) {
    const half = (Math.PI * (j + 0.5)) / (2 * count);
    const value = (2 * f(radius * Math.cos(half) ** 2)) / count;
    for (let k = 0; k < count; k++) coefficients[k] += value * Math.cos(2 * k * half);
  }
  coefficients[0] /= 2;
  return coefficients;
}

/** E and its integral at the vertices of the unit square with m divisions, x fastest. */
export function semiDiscreteSolution(m: number): { field: Float64Array; integral: Float64Array } {
  const row = m + 1;
  const sampled = (f: (x: number, y: number) => number): Float64Array =>
    new Float64Array(row * row).map((_, i) => f((i % row) / m, Math.floor(i / row) / m));
  const radius = 8 * peak(0.5, 0.5) * m * m;
  const scale = (2 * m * m) / radius;
  const east = sampled((x, y) => scale * peak(x + 0.5 / m, y));
  const north = sampled((x, y) => scale * peak(x, y + 0.5 / m));
  const count = Math.ceil(Math.sqrt(radius) / 2) + 100;
  const cosine = chebyshev((lambda) => Math.cos(Math.sqrt(lambda)), radius, count);
  const sine = chebyshev((lambda) => Math.sin(Math.sqrt(lambda)) / Math.sqrt(lambda), radius, count);
  const [field, integral] = [sampled(() => 0), sampled(() => 0)];
  let last = sampled(() => 0);
  let now = sampled((x, y) => (x % 1 && y % 1 ? Math.sin(2 * Math.PI * x) * Math.sin(2 * Math.PI * y) : 0));
  for (let k = 0; k < count; k++) {
    for (let j = 1; j < m; j++) {
      for (let i = j * row + 1; i < j * row + m; i++) {
        const e = now[i];
        const alongX = east[i] * (e - now[i + 1]) + east[i - 1] * (e - now[i - 1]);
        const alongY = north[i] * (e - now[i + row]) + north[i - row] * (e - now[i - row]);
        field[i] += cosine[k] * e;
        integral[i] += sine[k] * e;
        last[i] = (k === 0 ? 1 : 2) * (alongX + alongY - e) - last[i];
      }
    }
    [last, now] = [now, last];
  }
  return { field, integral };
}
