import { formatNumber } from '@partita/diagnostics';
import type { SplitMethod } from '@partita/integrators';
import type { SplitTransport } from '../discretization.ts';

/**
 * The methods that are stable at any step with explicit mixed derivatives, in von Neumann's sense, and the least theta
 * that they need in two and in three dimensions.
 */
const LEAST_THETA: Partial<Record<SplitMethod, readonly [number, number]>> = {
  'craig-sneyd': [0, 0],
  'modified-craig-sneyd': [1 / 3, 6 / 13],
  'hundsdorfer-verwer': [1 - Math.SQRT1_2, 3 - (3 * Math.sqrt(3)) / 2],
  douglas: [1 / 2, 2 / 3],
  'douglas-rachford': [0, 0],
  lod: [0, 0],
};

export function methodsForMixedDerivatives(dimension: number): SplitTransport['methods'] {
  return {
    usual: 'craig-sneyd',
    doubt(method, theta = 1) {
      const least = LEAST_THETA[method]?.[dimension - 2];
      if (least !== undefined && theta >= least) return undefined;
      const advice = least === undefined ? '' : `a time.theta above ${formatNumber(least, 3)}, or `;
      return `${method} is unstable at long steps with mixed derivatives, which are explicit; use ${advice}craig-sneyd`;
    },
  };
}
