/** Two values that can coexist, because one tangent touches the free energy density at both. */
export interface Phases {
  readonly low: number;
  readonly high: number;
  /** The integral of sqrt(2 (f - tangent)) between them: the tension of a flat interface for a gradient energy of 1. */
  readonly tension: number;
}

const SAMPLES = 4000;
/** The search looks this far from zero first, and then four times as far each time. */
const FIRST_REACH = 2 ** -20;
const LAST_REACH = 2 ** 40;
/** A hump that is lower than this share of the density itself is rounding. */
const ROUNDING = 1e-12;

/** The highest hump of the graph of `density` over its convex hull, if that lies wholly between `from` and `to`. */
function highestHump(density: (c: number) => number, from: number, to: number): Phases | undefined {
  const spacing = (to - from) / SAMPLES;
  const f = Array.from({ length: SAMPLES + 1 }, (_, i) => density(from + i * spacing));
  const excess = (left: number, i: number, right: number): number =>
    f[i] - f[left] - ((f[right] - f[left]) * (i - left)) / (right - left);
  const hull: number[] = [];
  for (const i of f.keys()) {
    if (!Number.isFinite(f[i])) continue;
    while (hull.length > 1 && excess(hull[hull.length - 2], hull[hull.length - 1], i) >= 0) hull.pop();
    hull.push(i);
  }
  let best: Phases | undefined;
  for (let k = 1; k < hull.length; k++) {
    const [left, right] = [hull[k - 1], hull[k]];
    const noise = ROUNDING * (Math.abs(f[left]) + Math.abs(f[right]));
    let tension = 0;
    for (let i = left + 1; i < right; i++) {
      if (excess(left, i, right) > noise) tension += spacing * Math.sqrt(2 * excess(left, i, right));
    }
    if (left === 0 || right === SAMPLES || tension <= (best?.tension ?? 0)) continue;
    best = { low: from + left * spacing, high: from + right * spacing, tension };
  }
  return best;
}

/** Maxwell's common tangent to a free energy density, looked for ever farther from zero. */
export function coexistingPhases(density: (c: number) => number): Phases | undefined {
  for (let reach = FIRST_REACH; reach <= LAST_REACH; reach *= 4) {
    const rough = highestHump(density, -reach, reach);
    if (!rough) continue;
    const margin = (rough.high - rough.low) / 2;
    return highestHump(density, rough.low - margin, rough.high + margin) ?? rough;
  }
  return undefined;
}
