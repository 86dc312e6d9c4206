import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';

export interface Kinetics {
  rates(state: readonly number[]): number[];
  /** By rows. */
  jacobian(state: readonly number[]): number[][];
}

const MOST_ITERATIONS = 60;

/** A zero of the rates by Newton's method. Least squares let it pass reactions that conserve something. */
export function equilibriumFrom(guess: readonly number[], { rates, jacobian }: Kinetics): number[] | undefined {
  let state = [...guess];
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const [residual, slopes] = [rates(state), jacobian(state)];
    if (![...residual, ...slopes.flat()].every(Number.isFinite)) return undefined;
    const size = Math.max(Math.hypot(...state), 1e-6 * Math.hypot(...guess));
    if (Math.hypot(...residual) <= 1e-12 * Math.hypot(...slopes.flat()) * size) return state;
    const update = solve(new Matrix(slopes), Matrix.columnVector(residual), true).to1DArray();
    state = state.map((value, f) => value - update[f]);
  }
  return undefined;
}

export interface Mode {
  readonly wavenumber: number;
  readonly growthRate: number;
  readonly oscillates: boolean;
}

/** The leading eigenvalue of J - k^2 D. */
export function modeAt(jacobian: readonly number[][], diffusions: readonly number[], wavenumber: number): Mode {
  const shifted = jacobian.map((row, f) => row.with(f, row[f] - wavenumber ** 2 * diffusions[f]));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(shifted);
  const growthRate = Math.max(...realEigenvalues);
  return { wavenumber, growthRate, oscillates: imaginaryEigenvalues[realEigenvalues.indexOf(growthRate)] !== 0 };
}

const SAMPLES = 200;
/** The search reaches this far beyond the wavenumbers at which diffusion and reaction balance. */
const MARGIN = 100;

/** The fastest growing ripple. Its wavenumber is infinite if ever finer ones grow ever faster. */
export function fastestMode(jacobian: readonly number[][], diffusions: readonly number[]): Mode {
  const balances = diffusions.filter((d) => d > 0).map((d) => Math.sqrt(Math.hypot(...jacobian.flat()) / d));
  const highest = Math.max(...balances) * MARGIN;
  const search = (low: number, high: number, zooms: number): Mode => {
    const ratio = (high / low) ** (1 / SAMPLES);
    const modes = Array.from({ length: SAMPLES + 1 }, (_, i) => modeAt(jacobian, diffusions, low * ratio ** i));
    const best = modes.reduce((a, b) => (b.growthRate > a.growthRate ? b : a));
    return zooms === 0 ? best : search(best.wavenumber / ratio, best.wavenumber * ratio, zooms - 1);
  };
  const best = search(Math.min(...balances) / MARGIN, highest, 1);
  return best.wavenumber > highest / 2 ? { ...best, wavenumber: Number.POSITIVE_INFINITY } : best;
}
