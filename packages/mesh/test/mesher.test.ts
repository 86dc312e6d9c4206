import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { curvePoint } from '../src/curves.ts';
import {
  boundaryFacets,
  cellCount,
  describeMesh,
  difference,
  disk,
  ellipse,
  facetMeasures,
  findBoundary,
  insideOf,
  intersection,
  meshEdges,
  meshOutline,
  polygon,
  polyline,
  union,
} from '../src/index.ts';
import {
  boundaryMeasure,
  boundaryPoints,
  expectSound,
  measureOf,
  pointOf,
  regionMeasure,
  smallestAngles,
  total,
} from './checks.ts';

const square = (x, y, side, names = {}) =>
  polygon(
    [
      [x, y],
      [x + side, y],
      [x + side, y + side],
      [x, y + side],
    ],
    names,
  );
const ring = (points) => polyline([...points, points[0]]);
const sides = (points) => points.map((p, i) => [p, points[(i + 1) % points.length]]);

function meshed(shape, size?, more = {}) {
  const mesh = meshOutline({ shape, ...more }, { size });
  expectSound(mesh);
  return mesh;
}

/** The even-odd area of a ring, by slabs between all heights at which its sides end or cross. */
function evenOddArea(points) {
  const edges = sides(points).filter(([p, q]) => p[1] !== q[1]);
  const at = ([p, q], y) => p[0] + ((y - p[1]) * (q[0] - p[0])) / (q[1] - p[1]);
  const crossings = edges.flatMap((e) =>
    edges.map((f) => (at(f, 0) - at(e, 0)) / (at(e, 1) - at(e, 0) - at(f, 1) + at(f, 0))),
  );
  const heights = [...points.map((p) => p[1]), ...crossings.filter(Number.isFinite)].sort((a, b) => a - b);
  return total(
    heights.slice(1).map((top, i) => {
      const y = (top + heights[i]) / 2;
      const xs = edges
        .filter(([p, q]) => p[1] < y !== q[1] < y)
        .map((edge) => at(edge, y))
        .sort((a, b) => a - b);
      return (top - heights[i]) * total(xs.map((x, k) => (k % 2 ? x : -x)));
    }),
  );
}

/** The corners of a ring whose sides meet under less than 26 degrees. */
function sharpCorners(points) {
  return points.filter(([x, y], i) => {
    const [a, b] = [points.at(i - 1), points[(i + 1) % points.length]].map((p) => Math.atan2(p[1] - y, p[0] - x));
    return Math.cos(a - b) > Math.cos((26 * Math.PI) / 180);
  });
}

const fraction = fc.integer({ min: 0, max: 1e6 }).map((i) => i / 1e6);
const gridPoint = fc
  .tuple(fc.integer({ min: 0, max: 6 }), fc.integer({ min: 0, max: 6 }))
  .map(([i, j]) => [i / 7, j / 7]);
const someSize = fc.constantFrom(0.15, 10, (x) => 0.08 + 0.3 * Math.abs(x));
const runs = (numRuns) => ({ seed: 3, numRuns });

describe('properties', () => {
  it('meshes star-shaped polygons exactly, with thin triangles at sharp corners only', () => {
    const star = fc.array(fc.tuple(fraction, fraction), { minLength: 4, maxLength: 14 }).map((draws) =>
      draws.map(([turn, reach], i) => {
        const angle = (2 * Math.PI * (i + 0.9 * turn)) / draws.length;
        return [(0.1 + reach) * Math.cos(angle), (0.1 + reach) * Math.sin(angle)];
      }),
    );
    fc.assert(
      fc.property(star, someSize, (points, size) => {
        const mesh = meshed(polygon(points), size);
        expect(measureOf(mesh)).toBeCloseTo(evenOddArea(points), 10);
        // A hanging vertex or a crack would add to the boundary.
        expect(boundaryMeasure(mesh)).toBeCloseTo(
          total(sides(points).map(([p, q]) => Math.hypot(p[0] - q[0], p[1] - q[1]))),
          10,
        );
        const thin = smallestAngles(mesh).filter((angle) => angle < 25);
        expect(thin.length).toBeLessThanOrEqual(3 * sharpCorners(points).length);
      }),
      runs(80),
    );
  });

  it('meshes rings that repeat points, touch, overlap and cross, at any scale and offset', () => {
    const tangle = fc.array(fc.oneof(gridPoint, fc.tuple(fraction, fraction)), { minLength: 3, maxLength: 10 });
    fc.assert(
      fc.property(tangle, fc.constantFrom(1, 1e-12, 1e9), fc.constantFrom(0, 5e6), (points, scale, offset) => {
        const area = evenOddArea(points);
        fc.pre(area > 1e-3);
        const mesh = meshed(polygon(points.map((p) => p.map((x) => scale * (offset + x)))), 0.2 * scale);
        expect(measureOf(mesh) / scale ** 2).toBeCloseTo(area, offset ? 6 : 9);
      }),
      runs(80),
    );
  });

  it('combines shapes so that their areas add up', () => {
    const someRing = fc.array(gridPoint, { minLength: 3, maxLength: 6 });
    const frame = difference(square(-2, -2, 5), square(-1, -1, 3));
    const area = (shape) => measureOf(meshed(union(frame, shape), 10)) - 16;
    fc.assert(
      fc.property(someRing, someRing, (first, second) => {
        const [a, b] = [polygon(first), polygon(second)];
        const common = area(intersection(a, b));
        expect(area(union(a, b)) + common).toBeCloseTo(evenOddArea(first) + evenOddArea(second), 9);
        expect(area(difference(a, b)) + common).toBeCloseTo(evenOddArea(first), 9);
      }),
      runs(30),
    );
  });

  it('keeps boundary points on circles that cross, touch and coincide', () => {
    const circles = fc.array(fc.tuple(gridPoint, fc.integer({ min: 1, max: 4 })), { minLength: 2, maxLength: 4 });
    fc.assert(
      fc.property(circles, (list) => {
        const mesh = meshed(union(...list.map(([centre, r]) => disk(centre, r / 7))), 0.2);
        const off = boundaryPoints(mesh).map(([x, y]) =>
          Math.min(...list.map(([c, r]) => Math.abs(Math.hypot(x - c[0], y - c[1]) - r / 7))),
        );
        expect(Math.max(...off)).toBeLessThan(1e-9);
      }),
      runs(40),
    );
  });

  it('keeps the angles where a curve misses its start by a tiny step', () => {
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 8 }), fc.constantFrom(-3, 1), fc.boolean(), (digits, factor, cut) => {
        const arc = (r, from) => ({
          kind: 'arc',
          to: [from ? r : -r, 0],
          centre: [0, 0],
          axes: [
            [r, 0],
            [0, r],
          ],
          angles: [from, from + Math.PI],
        });
        const r = 1 + factor * 10 ** -digits;
        const shape = {
          kind: 'fill',
          rule: 'evenodd',
          region: 'a',
          paths: [{ start: [1, 0], pieces: [arc(1, 0), { kind: 'line', to: [-r, 0] }, arc(r, Math.PI)] }],
        };
        const mesh = meshed((cut ? difference : union)(square(-1.5, -1.5, 3), shape), 0.4);
        expect(describeMesh(mesh).minAngle).toBeGreaterThan(25);
      }),
      runs(12),
    );
  });

  it('ends on tangled cubics with cusps, and keeps their points on them', () => {
    const cubic = fc.record({ kind: fc.constant('cubic'), to: gridPoint, controls: fc.tuple(gridPoint, gridPoint) });
    fc.assert(
      fc.property(gridPoint, fc.array(cubic, { minLength: 1, maxLength: 3 }), (start, pieces) => {
        const mesh = meshed(
          union(square(2, 0, 0.2), { kind: 'fill', rule: 'nonzero', paths: [{ start, pieces }] }),
          0.2,
        );
        const { curves = [], vertices = [], curveOf = [], parameters = [] } = mesh.curvedEdges ?? {};
        const off = Array.from(vertices, (vertex, i) => {
          const [p, q] = [pointOf(mesh, vertex), curvePoint(curves[curveOf[i >> 1]], parameters[i])];
          return Math.hypot(p[0] - q[0], p[1] - q[1]);
        });
        expect(Math.max(0, ...off)).toBeLessThan(1e-8);
      }),
      runs(30),
    );
  });
});

describe('sizes', () => {
  it.each([
    ['a number', 0.05],
    ['a function', (x) => 0.06 + 0.04 * x],
  ])('matches %s with nearly equilateral triangles', (_, size) => {
    const mesh = meshed(disk([0, 0], 1), size);
    const { vertices } = meshEdges(mesh);
    const ratios = facetMeasures(mesh, vertices).map((length, edge) => {
      const x = (mesh.points[2 * vertices[2 * edge]] + mesh.points[2 * vertices[2 * edge + 1]]) / 2;
      return length / (typeof size === 'number' ? size : size(x));
    });
    expect(Math.abs(total(ratios) / ratios.length - 1)).toBeLessThan(0.03);
    expect(Math.min(...ratios)).toBeGreaterThan(0.5);
    expect(Math.max(...ratios)).toBeLessThan(1.55);
    expect(total(smallestAngles(mesh)) / cellCount(mesh)).toBeGreaterThan(53);
  });

  it('gives the area of curved outlines to 2e-3 by default', () => {
    const shapes = [
      [difference(disk([0, 0], 1), ellipse([0, 0], [0.98, 0.9], { angle: 1 })), Math.PI * (1 - 0.98 * 0.9)],
      [intersection(disk([0, 0], 1), disk([1, 0], 1)), (2 * Math.PI) / 3 - Math.sqrt(3) / 2],
    ];
    for (const [shape, area] of shapes) {
      const { measure, cells, minAngle } = describeMesh(meshOutline({ shape }));
      expect(Math.abs(measure / area - 1)).toBeLessThan(2e-3);
      expect(Math.abs(Math.log2(cells / 1e4))).toBeLessThan(0.5);
      expect(minAngle).toBeGreaterThan(25);
    }
  });

  it('reads the size inside the domain only, and leaves no trace of hidden lines', () => {
    const size = (x, y) => (Math.max(x, y) <= 1 ? 0.25 : -1);
    const cut = meshed(intersection(union(square(0, 0, 1), disk([0.5, 0.5], 0.01)), square(-1e3, -1e3, 1e4)), size);
    expect(boundaryFacets(cut).cells.length).toBe(16);
    expect(cellCount(cut)).toBeLessThan(50);
  });

  it('grades down to tiny features, and bridges gaps that are too narrow to fill', () => {
    expect(describeMesh(meshed(difference(square(0, 0, 1), square(0.5, 0.5, 1e-7)), 0.5)).minAngle).toBeGreaterThan(25);
    const layered = meshed(union(square(0, 0, 1, { region: 'a' }), square(0, -1 + 1e-8, 1, { region: 'b' })), 0.2);
    expect(cellCount(layered)).toBeLessThan(2000);
    expect(regionMeasure(layered, 'a') + regionMeasure(layered, 'b') - measureOf(layered)).toBeCloseTo(1e-8, 13);
  });

  it('does not refine without end where thin wedges share a corner', () => {
    const interfaces = [0, 0.02, 0.2, 0.25, 0.6, 1.3].map((a) =>
      polyline([
        [0, 0],
        [2 * Math.cos(a), 2 * Math.sin(a)],
      ]),
    );
    const mesh = meshed(square(-1, -1, 2), 0.3, { interfaces });
    expect(Math.min(...facetMeasures(mesh, meshEdges(mesh).vertices))).toBeGreaterThan(1e-4);
  });
});

describe('outlines', () => {
  const outer = [
    [0, 0],
    [3, 0],
    [3, 3],
    [0, 3],
  ];
  const inner = [
    [1, 1],
    [2, 1],
    [2, 2],
    [1, 2],
  ];

  it('follows the fill rule', () => {
    const area = (rule, hole) => measureOf(meshed({ kind: 'fill', rule, paths: [ring(outer), ring(hole)] }, 1));
    expect(area('evenodd', inner)).toBeCloseTo(8, 12);
    expect(area('nonzero', inner)).toBeCloseTo(9, 12);
    expect(area('nonzero', inner.toReversed())).toBeCloseTo(8, 12);
  });

  it('takes holes and regions from points in enclosed parts', () => {
    const paths = [
      ring(outer),
      ring(inner),
      polyline(
        [
          [0, 0.5],
          [3, 0.5],
        ],
        'sill',
      ),
    ];
    const mesh = meshed(
      {
        kind: 'enclosed',
        paths,
        holes: [
          [1.5, 1.5],
          [99, 99],
        ],
        seeds: [{ at: [1, 0.2], region: 'floor' }],
      },
      0.4,
    );
    expect(measureOf(mesh)).toBeCloseTo(8, 12);
    expect(regionMeasure(mesh, 'floor')).toBeCloseTo(1.5, 12);
    expect(boundaryMeasure(mesh, 'sill')).toBeCloseTo(3, 12);
  });

  it('clips regions and interfaces to the domain', () => {
    const mesh = meshed(square(0, 0, 2, { boundary: 'wall' }), 0.3, {
      regions: [square(1, 1, 5, { region: 'corner' }), square(9, 9, 1, { region: 'away' })],
      interfaces: [
        polyline(
          [
            [-1, 1.5],
            [1.5, 1.5],
          ],
          'slit',
        ),
      ],
    });
    expect(describeMesh(mesh)).toMatchObject({ regions: ['corner'], boundaries: ['wall', 'slit'] });
    expect(regionMeasure(mesh, 'corner')).toBeCloseTo(1, 12);
    expect(boundaryMeasure(mesh, 'slit')).toBeCloseTo(1.5, 12);
    expect(findBoundary(mesh, 'wall').facets.length).toBe(boundaryFacets(mesh).facets.length);
  });

  it('tells inside from outside', () => {
    const inside = insideOf(difference(disk([0, 0], 1), square(0, 0, 0.5)));
    expect(
      [
        [0.7, 0.714],
        [0.7, 0.715],
        [0.2, 0.2],
        [50, 0],
      ].map(([x, y]) => inside(x, y)),
    ).toEqual([true, false, false, false]);
  });

  it.each([
    [polygon([]), 'encloses no area'],
    [
      polygon([
        [0, 0],
        [1, 1],
        [0, 0],
        [1, 1],
      ]),
      'encloses no area',
    ],
    [
      polygon([
        [0, 0],
        [1, NaN],
        [0, 1],
      ]),
      'not a finite number',
    ],
    [square(0, 0, 1e80), 'choose units'],
    [square(1e15, 0, 1), 'too small for its distance from the origin'],
    [polygon(Array.from({ length: 3000 }, (_, i) => [Math.sin(i * i), Math.cos(7 * i * i)])), 'is tangled'],
    [
      polygon([
        [0, -0.1],
        ...Array.from({ length: 4800 }, (_, i) => [Math.floor(i / 2) / 2400, [0, 1, 1, 0][i % 4]]),
        [1, -0.1],
      ]),
      'the narrow parts of the outline',
    ],
  ])('refuses what cannot be meshed: %#', (shape, message) => {
    expect(() => meshOutline({ shape })).toThrow(message);
  });
});
