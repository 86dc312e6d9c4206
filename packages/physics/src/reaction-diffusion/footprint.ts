import { isImplicitMethod } from '@partita/integrators';
import { type Footprint, matrixFootprint, nodalFootprint, verticesPerCell } from '../footprint.ts';
import type { ReactionDiffusion } from './settings.ts';
import { isSmoothed } from './smoothed/run.ts';

/** For each unknown of a split run, by dimension: mostly its share of the subdomains' factors. */
const SPLIT_BYTES = [250, 430, 1500];
/** For each vertex: the patches of the subdomains. */
const PATCH_BYTES = 380;

export function footprint({ fields, time, discretization }: ReactionDiffusion, dimension: number): Footprint {
  const count = Object.keys(fields).length;
  if (!time || isImplicitMethod(time.method)) return matrixFootprint(dimension, Array(count).fill({}), time ? 2 : 1.5);
  if (isSmoothed(time.method)) return nodalFootprint(dimension, count, 360, 160);
  if (discretization === 'finite-difference') return nodalFootprint(dimension, count, 190, 120);
  if (discretization === 'mimetic') return nodalFootprint(dimension, count, 1340, 200);
  // Automatic steps keep the factors of two step sizes. Those that do not fit the team's memory get others.
  const { bytes, heapBytes } = nodalFootprint(
    dimension,
    count,
    SPLIT_BYTES[dimension - 1] * (time.step ? 1 : 1.3),
    100,
  );
  return { bytes: bytes + PATCH_BYTES * verticesPerCell(dimension), heapBytes };
}
