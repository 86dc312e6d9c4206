import { measuring } from '../runs.ts';
import type { Cost, Entry, Reference } from '../tables.ts';

/** The mesh is fine along the disk's path only. */
function sedimenting(cells: number, steps: number, cost: Cost): Entry {
  const experiment = measuring(cost, {
    physics: 'particles',
    domain: {
      shape: 'rectangle',
      x: [0, 2],
      y: [0, 6],
      size: `min(0.3, 0.25/${cells} + 0.35*max(0, hypot(x - 1, max(0, y - 4)) - 0.2))`,
    },
    viscosity: 0.1,
    gravity: [0, -980],
    particles: [{ centre: [1, 4], radius: 0.125, density: 1.25 }],
    time: { end: 0.7, step: 0.7 / steps },
  });
  return { labels: { 'cells across': cells, steps }, published: 5.57, experiment, finding: 'maxSpeed' };
}

/** In the middle of a round vessel of four times its radius, a disk has an added mass of 17/15 of that displaced. */
function released(density: number, cost: Cost): Entry {
  const end = 0.1;
  const experiment = measuring(cost, {
    physics: 'particles',
    domain: { shape: 'disk', radius: 1, size: '0.07 + 0.4*max(0, hypot(x, y) - 0.3)' },
    viscosity: 1e-5,
    gravity: [0, -1],
    particles: [{ centre: [0, 0], radius: 0.25, density }],
    quantities: { acceleration: `vy1/${end}` },
    time: { end, step: end / 4 },
  });
  const published = (1 - density) / (density + 17 / 15);
  return { labels: { density }, published, experiment, finding: 'acceleration' };
}

/** Faxén's series for the drag on a disk in the middle of a channel, of which it blocks the share k. */
function creeping(k: number, cost: Cost): Entry {
  const experiment = measuring(cost, {
    physics: 'particles',
    domain: {
      shape: 'rectangle',
      x: [-1, 1],
      y: [-3, 3],
      size: `min(0.5, ${k / 4} + 0.3*max(0, hypot(x, y) - ${1.25 * k}))`,
    },
    viscosity: 100,
    gravity: [0, -1000],
    particles: [{ centre: [0, 0], radius: k, density: 2 }],
    time: { end: 0.2, step: 0.02 },
  });
  const series = -Math.log(k) - 0.9157 + 1.7244 * k ** 2 - 1.7302 * k ** 4 + 2.4056 * k ** 6 - 4.5913 * k ** 8;
  return { labels: { blockage: k }, published: (-1000 * k ** 2 * series) / (4 * 100), experiment, finding: 'vy1' };
}

export const reference: Reference = {
  citation:
    'R. Glowinski, T. W. Pan, T. I. Hesla, D. D. Joseph and J. Périaux, A fictitious domain approach to the direct ' +
    'numerical simulation of incompressible viscous flow past moving rigid bodies, J. Comput. Phys. 169 (2001)',
  tables: [
    {
      name: 'Sedimenting disk',
      quantity: 'peak speed at density 1.25 and viscosity 0.1',
      tolerance: { relative: 0.05 },
      entries: [sedimenting(4, 50, 'coarse'), sedimenting(8, 140, 'full')],
    },
    {
      name: 'Added mass',
      quantity: 'acceleration of a disk released in a round vessel, against potential flow',
      tolerance: { relative: 0.05 },
      entries: [released(0.001, 'coarse'), released(0.5, 'full'), released(3, 'full'), released(1000, 'coarse')],
    },
    {
      name: 'Creeping flow',
      quantity: "velocity of a disk that settles between two walls, against Faxén's series",
      tolerance: { relative: 0.02 },
      entries: [creeping(0.2, 'coarse'), creeping(0.4, 'full')],
    },
  ],
};
