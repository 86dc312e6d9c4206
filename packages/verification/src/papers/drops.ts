// Closed forms for drops: the pressure in one at rest, the angle of one on a wall, and the period of one that swings.
import type { Model } from '@partita/model';
import { example } from '../examples.ts';
import { Crossings, solve } from '../runs.ts';
import type { Cost, Entry, Reference } from '../tables.ts';

const WATER = { density: 1000, viscosity: 1e-3 };
const TENSION = 0.072;
const RADIUS = 1e-3;

/** A quarter of a water drop in air, with the half axes RADIUS times and over `stretch`. */
function waterDrop(divisions: number, stretch: number, end: number): Model {
  return {
    physics: 'two-phase-flow',
    domain: { shape: 'rectangle', x: [0, 2 * RADIUS], y: [0, 2 * RADIUS], divisions },
    inner: { ...WATER, initial: `hypot(x/${stretch}, y*${stretch}) < ${RADIUS}` },
    outer: { density: 1.2, viscosity: 1.8e-5 },
    surfaceTension: TENSION,
    boundary: { left: 'slip', bottom: 'slip' },
    quantities: { inside: { at: [0, 0], value: 'p' }, outside: { at: [1.5 * RADIUS, 1.5 * RADIUS], value: 'p' } },
    time: { end },
  };
}

function resting(divisions: number, end: number, cost: Cost): Entry {
  async function run(): Promise<number> {
    const { inside, outside } = (await solve(waterDrop(divisions, 1, end))).quantities;
    return inside - outside;
  }
  return { labels: { divisions, t: end }, published: TENSION / RADIUS, experiment: { cost, run } };
}

/** Twice the time between two moments at which the drop is as tall as wide. A peak would show the ripples on it too. */
async function period(divisions: number): Promise<number> {
  const crossings = new Crossings();
  await solve(waterDrop(divisions, 1.05, 0.008), {
    onStep({ time, measure }) {
      const { centroidX, centroidY } = measure().quantities;
      crossings.observe(time, centroidY - centroidX);
    },
  });
  return 2 * (crossings.falls[0] - crossings.rises[0]);
}

/** In degrees, the angle of the circular cap that has this area and this height of its centroid. */
function capAngle(area: number, height: number): number {
  let angle = Math.PI / 2;
  for (let move = Math.PI / 4; move > 1e-9; move /= 2) {
    const unitArea = angle - Math.sin(angle) * Math.cos(angle);
    const unitHeight = (2 * Math.sin(angle) ** 3) / (3 * unitArea) - Math.cos(angle);
    angle += unitHeight / Math.sqrt(unitArea) < height / Math.sqrt(area) ? move : -move;
  }
  return (180 * angle) / Math.PI;
}

/** On the right half of the example. */
function wetting(angle: number, cost: Cost, ...changes: string[]): Entry {
  async function run(): Promise<number> {
    const model = example(
      'drop-on-wall',
      `parameters.angle=${angle}`,
      'domain.x=[0, 0.6]',
      'boundary.left=slip',
      ...changes,
    );
    const { volume, centroidY } = (await solve(model)).quantities;
    return capAngle(2 * volume, centroidY);
  }
  return {
    labels: { angle, mesh: cost === 'coarse' ? 'coarse' : 'example' },
    published: angle,
    experiment: { cost, run },
  };
}

export const reference: Reference = {
  citation: "Laplace's and Young's laws, and Rayleigh's frequency of a plane drop",
  tables: [
    {
      name: 'Resting drop',
      quantity: 'the jump of the pressure, tension / radius',
      tolerance: { relative: 0.02 },
      entries: [resting(16, 0.001, 'coarse'), resting(32, 0.01, 'full')],
    },
    {
      name: 'Drop on a wall',
      quantity: 'the contact angle in degrees, from the area and the centroid',
      tolerance: { absolute: 2 },
      entries: [
        wetting(60, 'coarse', 'parameters.h=0.05', 'time.step=0.02', 'time.end=2'),
        wetting(60, 'full'),
        wetting(120, 'full'),
      ],
    },
    {
      name: 'Swinging drop',
      quantity: 'the period of the lowest mode, 2 pi sqrt(density radius^3 / (6 tension))',
      tolerance: { relative: 0.03 },
      entries: [
        {
          labels: { divisions: 32 },
          published: 2 * Math.PI * Math.sqrt((WATER.density * RADIUS ** 3) / (6 * TENSION)),
          experiment: { cost: 'full', run: () => period(32) },
        },
      ],
    },
  ],
};
