import { centroids, type Mesh, rectangleMesh } from '@partita/mesh';
import { expect, test } from 'vitest';
import { finish, type Keys, solve, square, start } from './support.ts';

/** The square (-1, 1)^2 without its upper right quarter, whose corner is the grid's last vertex. */
function lShape(): Mesh {
  const { points, cells } = rectangleMesh([-1, 1], [-1, 1], [2, 2]);
  const dimensions = { cellDimension: 2, spaceDimension: 2 };
  return {
    ...dimensions,
    points: points.slice(0, -2),
    cells: cells.slice(0, -6),
    regions: [],
    boundaries: [],
    pointGroups: [],
  };
}

const corner = (element: 'P1' | 'P2', adapt: Keys['adapt']): Keys => ({
  definitions: { w: 'hypot(x, y)^(2/3)*cos(2/3*atan2(x - y, -x - y))' },
  fields: { u: { element, test: 'v', boundary: { all: { value: 'w' } } } },
  residual: { cells: 'dot(grad(u), grad(v))' },
  quantities: { squared: { cells: 'dot(grad(u - w), grad(u - w))' }, error: 'sqrt(squared)' },
  adapt,
});

test.each([
  ['P1', 1 / 2],
  ['P2', 1],
] as const)(
  '%s converges on the L-shape at the optimal rate N^-%f, and the estimate follows the error',
  async (element, rate) => {
    const simulation = await start(lShape(), corner(element, { unknowns: 2000 }));
    const history = [];
    while (!simulation.clock.finished) {
      simulation.advance(0);
      if (Number(simulation.details?.().solver?.unknowns) > 500) history.push(simulation.measure().quantities);
    }
    // Uniform refinement gives the rate 1/3 with either element.
    const [first, last] = [history[0], history[history.length - 1]];
    expect(Math.log(first.error / last.error) / Math.log(last.unknowns / first.unknowns)).toBeGreaterThan(0.95 * rate);
    expect(last.errorEstimate / last.error / (first.errorEstimate / first.error)).toBeCloseTo(1, 0.6);
  },
);

test('the estimate vanishes for an exact solution with a jumping coefficient, a source on the interface and a flux', async () => {
  const mesh = square(2);
  const centres = centroids(mesh);
  const half = (name: string, sign: number) => ({
    name,
    cells: Int32Array.from({ length: 8 }, (_, cell) => cell).filter((cell) => sign * (centres[2 * cell] - 0.5) > 0),
  });
  const { quantities, clock } = await solve(
    { ...mesh, regions: [half('west', -1), half('east', 1)] },
    {
      definitions: { k: { west: 1, east: 1000 } },
      fields: { u: { element: 'P2', test: 'v', boundary: { left: { value: 0 } } } },
      residual: {
        cells: 'k*dot(grad(u), grad(v)) - v',
        boundary: { right: '(u - 3)*v' },
        interfaces: [{ inside: 'west', outside: 'east', integrand: '-2*n[0]*v' }],
      },
      adapt: { tolerance: 1e-9 },
    },
  );
  expect(quantities.errorEstimate).toBeLessThan(1e-9);
  expect(clock.steps).toBe(1);
});

test('a resumed refinement ends on the same mesh with the same values', async () => {
  const keys = corner('P1', { refinements: 4, indicator: { facets: 'h*dot(jump(grad(u)), n)^2' } });
  const [first, second] = [await start(lShape(), keys), await start(lShape(), keys)];
  for (let step = 0; step < 3; step++) first.advance(0);
  second.restore(first.save());
  expect(finish(second).frame).toEqual(finish(first).frame);
});

test('a tolerance that the limits keep out of reach gives a warning', async () => {
  await expect(solve(lShape(), corner('P1', { tolerance: 1e-3, refinements: 1 }))).rejects.toThrow(
    /above adapt.tolerance/,
  );
});
