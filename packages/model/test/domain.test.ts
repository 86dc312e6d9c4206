import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FormulaContext } from '@partita/formula';
import { encodeGmsh } from '@partita/io';
import { cellCount, describeMesh, findBoundary, rectangleMesh } from '@partita/mesh';
import { afterAll, describe, expect, it } from 'vitest';
import { boundaryMeasure, expectSound, measureOf, pointOf, regionMeasure } from '../../mesh/test/checks.ts';
import { buildDomain } from '../src/domain/index.ts';

async function build(domain, folder = '.') {
  const mesh = await buildDomain(domain, new FormulaContext({ r: 0.05 }), folder);
  expectSound(mesh);
  return mesh;
}

const rectangle = (x, y, more = {}) => ({ shape: 'rectangle', x, y, ...more });

describe('shapes', () => {
  it('names the sides of a channel and the cylinder in it', async () => {
    const mesh = await build({
      shape: 'difference',
      shapes: [
        rectangle([0, 2.2], [0, 0.41]),
        { shape: 'disk', centre: [0.2, 0.2], radius: 'r', boundary: 'cylinder' },
      ],
      size: '0.005 + 0.2*min(0.2, hypot(x - 0.2, y - 0.2) - r)',
      refine: 1,
    });
    const { boundaries, minAngle } = describeMesh(mesh);
    expect(boundaries).toEqual(['bottom', 'right', 'top', 'left', 'cylinder']);
    expect(minAngle).toBeGreaterThan(25);
    expect(boundaryMeasure(mesh, 'left')).toBeCloseTo(0.41, 12);
    const { facets } = findBoundary(mesh, 'cylinder');
    expect(facets.length / 2).toBe(2 * 64);
    for (const [x, y] of Array.from(facets, (vertex) => pointOf(mesh, vertex)))
      expect(Math.hypot(x - 0.2, y - 0.2)).toBeCloseTo(0.05, 14);
  });

  it('names the sides and holes of a polygon', async () => {
    const mesh = await build({
      shape: 'polygon',
      points: [
        [0, 0],
        [4, 0],
        [0, 3],
      ],
      sides: ['base', null, 'wall'],
      holes: {
        window: [
          [0.5, 0.5],
          [1, 0.5],
          [1, 1],
          [0.5, 1],
        ],
      },
      size: 0.3,
    });
    expect(measureOf(mesh)).toBeCloseTo(5.75, 12);
    expect(['base', 'wall', 'window'].map((name) => +boundaryMeasure(mesh, name).toFixed(9))).toEqual([4, 3, 2]);
  });

  it('keeps default names off notches and inner lines', async () => {
    const notched = await build({
      shape: 'difference',
      shapes: [rectangle([0, 2], [0, 2]), rectangle([1, 3], [1, 3])],
      size: 0.5,
    });
    expect(boundaryMeasure(notched, 'left')).toBeCloseTo(2, 12);
    const pair = await build({
      shape: 'union',
      shapes: [rectangle([0, 1], [0, 1], { region: 'a' }), rectangle([1, 3], [0, 1], { region: 'b' })],
      interfaces: { joint: { between: ['a', 'b'] } },
      size: 0.3,
    });
    for (const name of ['left', 'right', 'joint']) expect(boundaryMeasure(pair, name)).toBeCloseTo(1, 12);
    expect(regionMeasure(pair, 'b')).toBeCloseTo(2, 12);
  });

  it('turns an ellipse', async () => {
    const mesh = await build({ shape: 'ellipse', radii: [2, 1], angle: 90, size: 0.2, boundaries: { tip: 'y > 1.9' } });
    expect(measureOf(mesh) / (2 * Math.PI)).toBeCloseTo(1, 2);
    expect(boundaryMeasure(mesh, 'tip')).toBeGreaterThan(0.5);
  });
});

describe('regions, boundaries and interfaces', () => {
  it('keeps the grid of a rectangle whose regions it follows, and leaves it for the mesher otherwise', async () => {
    const halves = await build({ shape: 'rectangle', size: 0.1, regions: { b: 'rest', a: 'x < 1/2' } });
    expect(halves.grid?.divisions).toEqual([10, 10]);
    expect(regionMeasure(halves, 'b')).toBeCloseTo(0.5, 12);
    const slanted = await build({ shape: 'rectangle', size: 0.1, regions: { a: 'x + y < 0.77 and abs(x) > 0.07' } });
    expect(regionMeasure(slanted, 'a')).toBeCloseTo(0.245, 12);
    expect(boundaryMeasure(slanted, 'top')).toBeCloseTo(1, 12);
  });

  it.each(['hypot(x - 0.1, y) < 0.5', '0.25 > (x - 0.1)^2 + y^2', { shape: 'disk', centre: [0.1, 0], radius: 0.5 }])(
    'follows the circle of the region %j',
    async (core) => {
      const mesh = await build({
        shape: 'disk',
        size: 0.1,
        regions: { core, shell: 'rest' },
        interfaces: { skin: { between: ['core', 'shell'] } },
      });
      for (const [x, y] of Array.from(findBoundary(mesh, 'skin').facets, (vertex) => pointOf(mesh, vertex))) {
        expect(Math.hypot(x - 0.1, y)).toBeCloseTo(0.5, 12);
      }
      expect(boundaryMeasure(mesh, 'skin')).toBeCloseTo(Math.PI, 1);
    },
  );

  it('draws interfaces, and finds them on a fixed grid', async () => {
    const interfaces = {
      crack: [
        [0.2, 0.2],
        [0.6, 0.6],
        [0.6, 0.9],
      ],
      ring: rectangle([0.7, 0.9], [0.1, 0.3]),
    };
    for (const resolution of [{ size: 0.13 }, { divisions: 10 }]) {
      const mesh = await build({ shape: 'rectangle', interfaces, ...resolution });
      expect(boundaryMeasure(mesh, 'crack')).toBeCloseTo(0.4 * Math.SQRT2 + 0.3, 12);
      expect(boundaryMeasure(mesh, 'ring')).toBeCloseTo(0.8, 12);
      expect(mesh.regions).toEqual([]);
    }
  });

  it('picks boundaries in spite of rounding', async () => {
    const boundaries = { rim: 'x^2 + y^2 == 0.09', half: 'y > 0', byShape: { shape: 'disk', radius: 0.3 } };
    const mesh = await build({ shape: 'disk', radius: 0.3, size: 0.05, boundaries });
    const shares = Object.keys(boundaries).map((name) => boundaryMeasure(mesh, name) / boundaryMeasure(mesh));
    expect(shares.map((share) => +share.toFixed(9))).toEqual([1, 0.5, 1]);
  });

  it('names parts of a box', async () => {
    const mesh = await build({
      shape: 'box',
      divisions: 4,
      regions: { low: { shape: 'box', z: [0, 0.25] }, high: 'rest', post: rectangle([0, 0.5], [0, 0.5]) },
      boundaries: { patch: 'z == 1 and x < 0.5', all4: { shape: 'ball', radius: 2 } },
      interfaces: { cut: { between: ['low', 'high'] } },
    });
    expect(['low', 'high', 'post'].map((name) => +regionMeasure(mesh, name).toFixed(9))).toEqual([0.25, 0.5625, 0.25]);
    expect(['patch', 'all4', 'cut'].map((name) => +boundaryMeasure(mesh, name).toFixed(9))).toEqual([0.5, 6, 0.75]);
  });
});

describe('files', () => {
  const folder = mkdtempSync(join(tmpdir(), 'partita-domain-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'plate.svg'), '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0h4v2H0z"/></svg>');
  writeFileSync(join(folder, 'grid.msh'), encodeGmsh(rectangleMesh([0, 1], [0, 1], [2, 2])));

  it('combines an outline with shapes', async () => {
    const mesh = await build(
      { shape: 'difference', shapes: [{ file: 'plate.svg' }, rectangle([1, 2], [1, 3])], size: 0.5 },
      folder,
    );
    expect(measureOf(mesh)).toBeCloseTo(7, 12);
    expect(mesh.yDown).toBe(true);
  });

  it('refines a mesh to a size, keeps its names and adds more', async () => {
    const mesh = await build({ file: 'grid.msh', size: '0.05 + x', regions: { half: 'x < 0.5' } }, folder);
    expect(findBoundary(mesh, 'left').facets.length).toBeGreaterThan(4 * findBoundary(mesh, 'right').facets.length);
    expect(boundaryMeasure(mesh, 'left')).toBeCloseTo(1, 12);
    expect(regionMeasure(mesh, 'half')).toBeCloseTo(0.5, 12);
    await expect(build({ file: 'grid.msh', size: '0.5*hypot(x, y)' }, folder)).rejects.toThrow('must be at least 1e-9');
    await expect(build({ file: 'grid.msh', size: 1e-6 }, folder)).rejects.toThrow('domain.size: this would make');
    await expect(build({ shape: 'union', shapes: [{ file: 'grid.msh' }] }, folder)).rejects.toThrow('holds a mesh');
  });
});

describe('grids', () => {
  it('maps a rectangle, also mirrored', async () => {
    const mesh = await build({ shape: 'rectangle', divisions: [4, 6], refine: 1, map: ['-2*x', 'y + x^2'] });
    expect(mesh.grid).toEqual({ divisions: [8, 12], mapped: true, periodic: [false, false] });
    expect(measureOf(mesh)).toBeCloseTo(2, 12);
  });

  const quarter = {
    shape: 'transfinite',
    bottom: ['1 + s', 0],
    top: [0, '1 + s'],
    left: ['cos(pi*s/2)', 'sin(pi*s/2)'],
    right: ['2*cos(pi*s/2)', '2*sin(pi*s/2)'],
  };

  it('interpolates between four curves', async () => {
    const mesh = await build({ ...quarter, divisions: [4, 40] });
    expect(cellCount(mesh)).toBe(320);
    expect(measureOf(mesh)).toBeCloseTo(0.75 * Math.PI, 2);
    await expect(build({ ...quarter, top: [0, '2 - s'] })).rejects.toThrow('domain.left: the curves do not meet');
  });
});

it.each([
  [{ shape: 'disk', size: 1e-5 }, /^domain.size: this would make about 7.2\de10 triangles/],
  [{ shape: 'disk', size: '1e-7 + x^2' }, /^domain.size: this would make about/],
  [{ shape: 'disk', size: '1e-7 + 0.2*abs(x - y/3)' }, /^domain.size: this would make about/],
  [{ shape: 'disk', size: 'if(hypot(x - 0.3, y) < 0.05, 1e-6, 0.1)' }, /^domain.size: this would make about/],
  [{ shape: 'disk', size: 'x' }, /^domain.size: the size at \(.*\) is .*, but must be positive/],
  [{ shape: 'disk', size: 0 }, /^domain.size: must be positive/],
  [{ shape: 'disk', size: 0.5, refine: 12 }, /^domain.refine: this would make/],
  [{ shape: 'rectangle', divisions: 1e5 }, /^domain.divisions: this would make about 2e10 triangles/],
  [{ shape: 'box', size: 1e-3 }, /^domain.size: this would make about 6e9 tetrahedra/],
  [{ shape: 'box', size: '0.1 + z' }, /^domain.size: a size that varies cannot go with `shape: box`/],
  [{ shape: 'sphere', divisions: 1e4 }, /^domain.divisions: this would make/],
  [
    { shape: 'rectangle', divisions: 8, map: ['(x - 0.3)^2', 'y'] },
    /^domain.map: the grid is folded or collapsed near \(/,
  ],
  [{ shape: 'rectangle', periodic: true, size: '0.1 + x' }, /cannot go with `periodic`/],
  [
    {
      shape: 'rectangle',
      divisions: 4,
      interfaces: {
        a: [
          [0, 0.1],
          [1, 0.2],
        ],
      },
    },
    /^domain.interfaces.a\[0\]: the line does not run along edges/,
  ],
  [{ shape: 'rectangle', divisions: 4, regions: { a: 'x > 2' } }, /^domain.regions.a: the region is empty/],
  [
    { shape: 'disk', size: 0.5, regions: { a: { shape: 'disk', centre: [5, 5] } } },
    /^domain.regions.a: no part of this lies inside/,
  ],
  [
    { shape: 'disk', size: 0.5, regions: { core: 'x > 0' }, interfaces: { a: { between: ['core', 'cor'] } } },
    /between\[1\]: unknown region 'cor'; did you mean 'core'/,
  ],
  [
    {
      shape: 'polygon',
      points: [
        [0, 0],
        [1, 1],
        [2, 2],
      ],
    },
    /^domain: the outline encloses no area/,
  ],
  [
    {
      shape: 'polygon',
      points: [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
      sides: ['a'],
    },
    /^domain.sides: the polygon has 3 sides/,
  ],
  [{ shape: 'intersection', shapes: [{ shape: 'disk' }, { shape: 'disk', centre: [3, 0] }] }, /encloses no area/],
  [{ file: 'absent.svg' }, /absent.svg.*there is no such file/],
])('refuses %j', async (domain, message) => {
  await expect(build(domain)).rejects.toThrow(message);
});
