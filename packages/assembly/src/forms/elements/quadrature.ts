/** Points in the reference simplex, and weights that add up to its measure. */
export interface Rule {
  readonly points: readonly (readonly number[])[];
  readonly weights: readonly number[];
}

/** The polynomial degree to integrate exactly, or the vertex rule, which lumps the mass matrix of P1. */
export type Quadrature = number | 'vertex';

/** A weight, as a fraction of the measure, for all distinct permutations of some barycentric coordinates. */
type Orbit = readonly [weight: number, ...barycentric: number[]];

const MEASURES = [1, 1, 1 / 2, 1 / 6];
const ROOT_15 = Math.sqrt(15);
const median = (weight: number, a: number): Orbit => [weight, a, a, 1 - 2 * a];
const axis = (weight: number, a: number): Orbit => [weight, a, a, a, 1 - 3 * a];
const bimedian = (weight: number, a: number): Orbit => [weight, a, a, 0.5 - a, 0.5 - a];

/** By dimension and degree. Triangles: Dunavant (1985). Tetrahedra: Walkington (2000) and Keast (1986). */
const SYMMETRIC: Record<number, [degree: number, ...orbits: Orbit[]][]> = {
  2: [
    [2, median(1 / 3, 1 / 6)],
    [4, median(0.22338158967801147, 0.4459484909159649), median(0.10995174365532187, 0.09157621350977074)],
    [
      5,
      [9 / 40, 1 / 3, 1 / 3, 1 / 3],
      median((155 - ROOT_15) / 1200, (6 - ROOT_15) / 21),
      median((155 + ROOT_15) / 1200, (6 + ROOT_15) / 21),
    ],
    [
      6,
      median(0.11678627572637937, 0.24928674517091043),
      median(0.05084490637020682, 0.06308901449150223),
      [0.08285107561837357, 0.053145049844816945, 0.3103524510337844, 0.6365024991213987],
    ],
  ],
  3: [
    [2, axis(1 / 4, (5 - Math.sqrt(5)) / 20)],
    [
      5,
      axis(0.11268792571801585, 0.3108859192633006),
      axis(0.07349304311636196, 0.09273525031089122),
      bimedian(0.042546020777081466, 0.04550370412564965),
    ],
    [
      6,
      axis(0.03992275025816749, 0.21460287125915203),
      axis(0.010077211055320643, 0.04067395853461135),
      axis(0.05535718154365472, 0.3223378901422755),
      [27 / 560, 0.06366100187501753, 0.06366100187501753, 0.2696723314583158, 0.6030056647916492],
    ],
  ],
};

function permutations(values: readonly number[]): number[][] {
  if (values.length === 0) return [[]];
  return [...new Set(values)].flatMap((first) =>
    permutations(values.toSpliced(values.indexOf(first), 1)).map((rest) => [first, ...rest]),
  );
}

function fromOrbits(dimension: number, orbits: readonly Orbit[]): Rule {
  const all = orbits.flatMap(([weight, ...place]) => permutations(place).map((point) => ({ weight, point })));
  return {
    points: all.map(({ point }) => point.slice(1)),
    weights: all.map(({ weight }) => weight * MEASURES[dimension]),
  };
}

/** The Gauss-Legendre rule on [0, 1], by Newton's method on the Legendre polynomial. */
function gauss(count: number): { point: number; weight: number }[] {
  return Array.from({ length: count }, (_, i) => {
    let x = Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let iteration = 0; iteration < 8; iteration++) {
      let [before, value] = [1, x];
      for (let n = 2; n <= count; n++) [before, value] = [value, ((2 * n - 1) * x * value - (n - 1) * before) / n];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return { point: (1 - x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}

/** A Gauss rule across slices of the simplex, each of which is a smaller simplex. */
function conicalProduct(dimension: number, degree: number): Rule {
  const slice = quadratureRule(dimension - 1, degree);
  const across = gauss(Math.ceil((degree + dimension) / 2));
  return {
    points: across.flatMap(({ point }) => slice.points.map((rest) => [point, ...rest.map((x) => x * (1 - point))])),
    weights: across.flatMap(({ point, weight }) =>
      slice.weights.map((other) => other * weight * (1 - point) ** (dimension - 1)),
    ),
  };
}

/** A rule with positive weights on the simplex of `dimension` 0 to 3. */
export function quadratureRule(dimension: number, quadrature: Quadrature): Rule {
  const share = 1 / (dimension + 1);
  if (quadrature === 'vertex' || dimension === 0)
    return fromOrbits(dimension, [[share, 1, ...Array(dimension).fill(0)]]);
  if (quadrature <= 1) return fromOrbits(dimension, [[1, ...Array(dimension + 1).fill(share)]]);
  const symmetric = SYMMETRIC[dimension]?.find(([degree]) => degree >= quadrature);
  return symmetric ? fromOrbits(dimension, symmetric.slice(1) as Orbit[]) : conicalProduct(dimension, quadrature);
}
