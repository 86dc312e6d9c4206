/**
 * The polynomials Q_m(X) by which m iterations multiply the predictor's error, where X is an eigenvalue of
 * S (I - b_0 Z): van der Houwen and Sommeijer 1988, section 6. Each has Q_m(0) = 1 and Q_m(1) = 0.
 */
export interface Polynomials {
  /** The stability constant c_m: the iteration is stable for X up to this. */
  reach(m: number): number;
  /** The m iterations. */
  recursion(m: number): Iteration[];
}

/** The next iterate is the sum of these weights times the vectors that they are named for. */
export interface Iteration {
  readonly current: number;
  readonly smoothedResidual: number;
  readonly previous: number;
  readonly predictor: number;
}

const PLAIN: Iteration = { current: 1, smoothedResidual: -1, previous: 0, predictor: 0 };

/** The Chebyshev polynomial T_degree(x) for x >= -1, of any real degree. */
function chebyshev(degree: number, x: number): number {
  return x > 1 ? Math.cosh(degree * Math.acosh(x)) : Math.cos(degree * Math.acos(x));
}

/** (1 - X)^m, equation 22, which may fall to -d1. */
export function conventional(d1: number): Polynomials {
  return {
    reach: (m) => (m % 2 === 0 ? 2 : 1 + d1 ** (1 / m)),
    recursion: (m) => Array.from({ length: m }, () => PLAIN),
  };
}

/** The Chebyshev polynomial that swings between -d1 and d2, equations 23 and 24, by the recursion 29. */
export function swinging(d1: number, d2: number): Polynomials {
  function mapping(m: number): { w0: number; w1: number } {
    const w0 = chebyshev(1 / m, (d1 - d2) / (d1 + d2));
    return { w0, w1: chebyshev(1 / m, (2 - d2 + d1) / (d2 + d1)) - w0 };
  }
  return {
    reach(m) {
      const { w0, w1 } = mapping(m);
      return (1 + w0 + w1) / w1;
    },
    recursion(m) {
      if (m === 1) return [PLAIN];
      const { w0, w1 } = mapping(m);
      const gamma = (j: number): number => chebyshev(j, w0 + w1);
      return Array.from({ length: m }, (_, i) => {
        const isLast = i === m - 1;
        const scale = isLast ? (d2 + d1) / 2 : 1 / gamma(i + 1);
        const weight = (i === 0 ? 1 : 2) * gamma(i) * scale;
        return {
          current: weight * (w0 + w1),
          smoothedResidual: -weight * w1,
          previous: i === 0 ? 0 : -gamma(i - 1) * scale,
          predictor: isLast ? (d2 - d1) / 2 : 0,
        };
      });
    },
  };
}

const SAMPLES = 64;

/**
 * The largest value of X, equation 13, for I - b_0 Z = `base` + `spread` sin^2(angle). It lies in the first lobe of
 * the smoother, and is found there by sampling, since equation 16 is a little too small. It bounds X on several axes too.
 */
export function largestEigenvalue(degree: number, base: number, spread: number): number {
  const width = 2 ** degree;
  let largest = base;
  for (let i = 1; i <= SAMPLES; i++) {
    const angle = (i * Math.PI) / (2 * SAMPLES * width);
    const sine = Math.sin(angle);
    largest = Math.max(largest, (Math.sin(width * angle) / (width * sine)) ** 2 * (base + spread * sine ** 2));
  }
  return largest;
}
