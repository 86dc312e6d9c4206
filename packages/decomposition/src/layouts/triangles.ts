import { InputError } from '@partita/diagnostics';
import { extentsOf, fade, type LayoutOptions, type Partition, type Sites } from './partition.ts';
import { checkOverlap } from './stripes.ts';

const NORMALS = [
  [0, 1],
  [-Math.sqrt(3) / 2, -0.5],
  [Math.sqrt(3) / 2, -0.5],
];

/**
 * Equilateral triangles in six colours (Arrarás et al. 2017, figure 5), from stripes along y = 0 and y = +-sqrt(3) x.
 *
 * Each triangle's weight is the product of one bump across each of its three sides. The six triangles around a corner
 * take the six colours: the colour tells whether a triangle points up or down, and its place modulo 3 along a row.
 * Triangles of one colour are then a whole height apart.
 */
export function triangles(sites: Sites, options: LayoutOptions): Partition {
  const [blocks, ...others] = [options.blocks ?? 4].flat();
  if (others.some((other) => other !== blocks))
    throw new InputError('equilateral triangles take one number for all directions', {
      path: ['decomposition', 'blocks'],
    });
  const { centres, dimension, lower, upper } = sites;
  if (dimension < 2) throw new InputError('triangles need a plane; use bands', { path: ['decomposition', 'layout'] });
  const [width, depth] = extentsOf(sites);
  const height = Math.max((width * Math.sqrt(3)) / 2, depth) / blocks;
  const overlap = options.overlap ?? height / 3;
  checkOverlap(overlap, height);
  const [middleX, middleY] = [0, 1].map((axis) => (lower[axis] + upper[axis]) / 2);
  const nearestLine = new Int32Array(3);
  const beyond = new Float64Array(3);

  const weightAt = (x: number, y: number, colour: number): number => {
    for (let family = 0; family < 3; family++) {
      const level = (NORMALS[family][0] * x + NORMALS[family][1] * y) / height;
      nearestLine[family] = Math.round(level);
      beyond[family] = fade(((level - nearestLine[family]) * height) / overlap);
    }
    let total = 0;
    let own = 0;
    for (let sides = 0; sides < 8; sides++) {
      const i = nearestLine[0] - 1 + (sides & 1);
      const j = nearestLine[1] - 1 + ((sides >> 1) & 1);
      const k = nearestLine[2] - 1 + (sides >> 2);
      // The three levels add up to zero, so stripes i, j and k meet in a triangle only for these two sums.
      if (i + j + k !== -1 && i + j + k !== -2) continue;
      let weight = 1;
      for (let family = 0; family < 3; family++) weight *= (sides >> family) & 1 ? beyond[family] : 1 - beyond[family];
      total += weight;
      if (3 * (i + j + k + 2) + ((((j - k) % 3) + 3) % 3) === colour) own += weight;
    }
    return own / total;
  };

  return {
    colours: 6,
    blocks,
    overlap,
    weigh(colour, out) {
      for (let cell = 0; cell < out.length; cell++) {
        out[cell] = weightAt(centres[cell * dimension] - middleX, centres[cell * dimension + 1] - middleY, colour);
      }
    },
  };
}
