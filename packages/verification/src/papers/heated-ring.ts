// A current runs from the inner edge of a free, thin ring to the outer one; both are held at the ambient temperature.
// Then V = V0 ln(b/r) / ln(b/a), and the temperature has risen by sigma V (V0 - V) / (2 k). The stresses follow from the
// moments of that rise, as in any thin disk.
import type { Model } from '@partita/model';
import { measuring } from '../runs.ts';
import type { Cost, Entry, Reference } from '../tables.ts';

const RING = { a: 0.01, b: 0.02, V0: 0.1, sigma: 1e6, k: 50, E: 2e11, nu: 0.3, alpha: 1.2e-5, T0: 300 };
const LORENZ = 2.44e-8;

function closedForm(): Record<string, number> {
  const { a, b, V0, sigma, k, E, alpha } = RING;
  const logRatio = Math.log(b / a);
  const scale = (sigma * V0 ** 2) / (2 * k * logRatio ** 2);
  /** The integral of the rise times r, from a to r. With s = ln(r/a), the rise is scale s (logRatio - s). */
  const moment = (r: number): number => {
    const antiderivative = (s: number): number =>
      (Math.exp(2 * s) / 4) * (logRatio * (2 * s - 1) - (2 * s * s - 2 * s + 1));
    return scale * a ** 2 * (antiderivative(Math.log(r / a)) - antiderivative(0));
  };
  const mean = (2 * moment(b)) / (b ** 2 - a ** 2);
  const [peak, middle] = [(scale * logRatio ** 2) / 4, Math.sqrt(a * b)];
  return {
    power: (2 * Math.PI * sigma * V0 ** 2) / logRatio,
    peakRise: peak,
    meanRise: mean,
    innerHoopStress: E * alpha * mean,
    middleHoopStress: E * alpha * ((mean / 2) * (1 + a / b) + moment(middle) / (a * b) - peak),
    outerHoopStress: E * alpha * mean,
    outerDisplacement: alpha * mean * b,
  };
}

const HOT_POINT = ['sqrt(a*b)', 0];

function ring(size: number): Model & { physics: 'joule-heating' } {
  return {
    physics: 'joule-heating',
    parameters: RING,
    domain: {
      shape: 'difference',
      shapes: [
        { shape: 'disk', radius: 'b', boundary: 'outer' },
        { shape: 'disk', radius: 'a', boundary: 'inner' },
      ],
      // Stresses are read at points on the positive x axis, and need finer cells than the rest.
      size: `${size}*min(1, 0.2 + 2*hypot(y, min(x - a, 0))/a)`,
    },
    ambient: 'T0',
    electricalConductivity: 'sigma',
    thermalConductivity: 'k',
    boundary: { inner: { voltage: 'V0', temperature: 'T0' }, outer: { voltage: 0, temperature: 'T0' } },
  };
}

const stressed = (size: number): Model => ({
  ...ring(size),
  elasticity: { youngModulus: 'E', poissonRatio: 'nu', expansion: 'alpha' },
  quantities: {
    peakRise: { at: HOT_POINT, value: 'T - T0' },
    meanRise: { cells: '(T - T0)/(pi*(b^2 - a^2))' },
    innerHoopStress: { at: ['a', 0], value: 'stress[1, 1]' },
    middleHoopStress: { at: HOT_POINT, value: 'stress[1, 1]' },
    outerHoopStress: { at: ['b', 0], value: 'stress[1, 1]' },
    outerDisplacement: { at: ['b', 0], value: 'displacement[0]' },
  },
});

/** With the law of Wiedemann and Franz, T^2 = T0^2 + V (V0 - V) / L, however sigma depends on T. */
const metallic = (size: number): Model => ({
  ...ring(size),
  definitions: { conductivity: 'sigma/(1 + 0.004*(T - T0))' },
  electricalConductivity: 'conductivity',
  thermalConductivity: `${LORENZ}*conductivity*T`,
  quantities: { peak: { at: HOT_POINT, value: 'T' } },
});

const MESHES: readonly (readonly [size: number, cost: Cost])[] = [
  [0.0016, 'coarse'],
  [0.001, 'full'],
];

function entriesOf(model: (size: number) => Model, values: Record<string, number>): Entry[] {
  return MESHES.flatMap(([size, cost]) => {
    const experiment = measuring(cost, model(size));
    return Object.entries(values).map(([quantity, value]) => ({
      labels: { quantity, size },
      published: Number(value.toPrecision(7)),
      experiment,
      finding: quantity,
    }));
  });
}

export const reference: Reference = {
  citation: 'Joule heating and thermal stress in a ring, in closed form',
  tables: [
    {
      name: 'Constant conductivities',
      quantity: 'current, heat and stress, in SI units',
      tolerance: { relative: 0.005 },
      entries: entriesOf(stressed, closedForm()),
    },
    {
      name: 'Conductivities that depend on temperature',
      quantity: 'the highest temperature, in K',
      tolerance: { relative: 0.005 },
      entries: entriesOf(metallic, { peak: Math.sqrt(RING.T0 ** 2 + RING.V0 ** 2 / (4 * LORENZ)) }),
    },
  ],
};
