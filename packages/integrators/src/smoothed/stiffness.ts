import { NumericalError } from '@partita/diagnostics';
import { type FieldEntries, fieldsOf, largestIn } from '../march/field-scales.ts';
import type { GridSystem } from './grid-system.ts';

/** The spectral radii R and R* of van der Houwen and Sommeijer 1988, equation 12. */
export interface Stiffness {
  /** Of the differences in space, which smoothing tames. */
  readonly spatial: number;
  /** Of the terms that act at each point by itself, which it does not. */
  readonly local: number;
}

const PERTURBATION = 1e-6;

/** An upper bound on the spectral radius of a small matrix with no negative entry, close to it. */
function perronBound(matrix: readonly number[][]): number {
  const times = (x: number[]): number[] => matrix.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));
  let x = matrix.map(() => 1);
  let bound = Number.POSITIVE_INFINITY;
  for (let i = 0; i < 20 && bound > 0; i++) {
    const image = times(x);
    bound = Math.min(bound, Math.max(...image.map((value, j) => value / x[j])));
    x = image.map((value, j) => value / bound + x[j]);
  }
  return bound;
}

/**
 * Estimates the stiffness from differences of f. Raising a whole field shows the local terms alone. Raising the black
 * points of a chessboard shows the sum of a row's magnitudes, which is Gershgorin's bound, for the differences.
 */
export class StiffnessProbe {
  private readonly fields: readonly FieldEntries[];
  private readonly isBlack: Uint8Array;
  private readonly moved: Float64Array;
  private readonly image: Float64Array;
  private readonly localChange: Float64Array;

  constructor(private readonly system: GridSystem) {
    const { space, shape } = system;
    this.fields = fieldsOf(system);
    this.isBlack = Uint8Array.from({ length: this.fields[0].count }, (_, point) => {
      let [rest, sum] = [point, 0];
      for (const points of shape) [rest, sum] = [Math.floor(rest / points), sum + (rest % points)];
      return sum % 2;
    });
    [this.moved, this.image, this.localChange] = [space.create(), space.create(), space.create()];
  }

  /** The stiffness at (t, u), where f has the value `rate`. It takes one evaluation for each field, and one more. */
  measure(t: number, u: Float64Array, rate: Float64Array): Stiffness {
    const { system, fields, isBlack, moved, image, localChange } = this;
    const { space } = system;
    const shifts = fields.map((field) => PERTURBATION * (largestIn(field, u) || 1));
    const couplings = fields.map(() => fields.map(() => 0));
    space.fill(localChange, 0);
    for (const [j, { offset, count, stride = 1 }] of fields.entries()) {
      space.copy(moved, u);
      for (let point = 0; point < count; point++) moved[offset + point * stride] += shifts[j];
      this.changeOfRate(t, rate);
      space.combine(localChange, [1, localChange], [1, image]);
      for (const [i, field] of fields.entries()) couplings[i][j] = largestIn(field, image) / shifts[j];
    }

    space.copy(moved, u);
    for (const [j, { offset, count, stride = 1 }] of fields.entries()) {
      for (let point = 0; point < count; point++) moved[offset + point * stride] += isBlack[point] * shifts[j];
    }
    this.changeOfRate(t, rate);
    for (const { offset, count, stride = 1 } of fields) {
      for (let point = 0, i = offset; point < count; point++, i += stride) image[i] -= isBlack[point] * localChange[i];
    }
    const spatial = Math.max(...fields.map((field, j) => (2 * largestIn(field, image)) / shifts[j]));
    if (!Number.isFinite(spatial)) throw new NumericalError('the values are not finite');
    return { spatial, local: perronBound(couplings) };
  }

  private changeOfRate(t: number, rate: Float64Array): void {
    const { system, image } = this;
    system.evaluate(t, this.moved, image);
    system.space.combine(image, [1, image], [-1, rate]);
  }
}
