import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readGeometry } from '@partita/io';
import {
  boundaryFacets,
  cellMeasures,
  describeMesh,
  edgeMidpoints,
  facetMeasures,
  findBoundary,
  meshEdges,
} from '@partita/mesh';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { AREA, ELE_FILE, MESHES, NODE_FILE, vtu } from './samples.ts';
import { folderWith, groupSizes, measureOf, meshOf, parse, refusal } from './support.ts';

/** A Gmsh file. Each element is its type, its group and its nodes, counted from 0. */
function gmsh(points, elements) {
  const nodes = points.map(([x, y, z = 0], i) => `${i + 1} ${x} ${y} ${z}\n`).join('');
  const cells = elements
    .map(([type, group, ...ids], i) => `${i + 1} ${type} 1 ${group} ${ids.map((id) => id + 1).join(' ')}\n`)
    .join('');
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n${points.length}\n${nodes}$EndNodes\n$Elements\n${elements.length}\n${cells}$EndElements\n`;
}

const obj = (points, faces) =>
  [
    ...points.map((point) => `v ${point.join(' ')}`),
    ...faces.map((face) => `f ${face.map((i) => i + 1).join(' ')}`),
  ].join('\n');
const sum = (values) => values.reduce((total, value) => total + value, 0);
const rimOf = (mesh) => sum(facetMeasures(mesh, boundaryFacets(mesh).facets));
const SQUARE = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

describe('mesh formats', () => {
  test.each(Object.entries(MESHES))('%s is recognised by its content', async (_, [content, groups]) => {
    const mesh = await parse(content);
    expect(describeMesh(mesh)).toMatchObject({ vertices: 6, cells: 4, measure: AREA });
    expect(mesh.spaceDimension).toBe(2);
    expect([...cellMeasures(mesh)]).toEqual([0.75, 0.75, 0.75, 0.75]);
    expect(groupSizes(mesh)).toEqual(groups);
  });

  test('a named group keeps its number, also in a compressed file', async () => {
    const mesh = await parse(gzipSync(MESHES['binary-4.msh'][0]));
    expect(findBoundary(mesh, 7)).toEqual({ name: 'côté gauche', label: 7, facets: Int32Array.of(0, 3) });
  });

  test("either of Triangle's files finds the other", async () => {
    const folder = folderWith({ 'a.1.node': NODE_FILE, 'a.1.ele': ELE_FILE, 'alone.ele': ELE_FILE });
    for (const name of ['a.1.node', 'a.1.ele']) {
      const mesh = await readGeometry(join(folder, name));
      expect(groupSizes(mesh)).toEqual({ 'region 1': 2, 'region 2': 2, 'boundary 7': 1, 'points 7': 2 });
    }
    expect(await refusal(readGeometry(join(folder, 'alone.ele')))).toMatch(
      /alone\.ele: its vertices belong in a \.node file/,
    );
  });

  test('a side keeps the edges at its corners, which bear the marker of the next side', async () => {
    const node = '6 2 0 1\n1 -1 0 1\n2 0 0 2\n3 1 0 1\n4 -1 1.5 1\n5 0 1.5 3\n6 1 1.5 1\n';
    const folder = folderWith({
      'a.node': node,
      'a.ele': ELE_FILE,
      'b.node': node,
      'b.ele': ELE_FILE,
      'b.edge': '2 1\n1 2 5 9\n2 1 2 0\n',
    });
    expect(groupSizes(await readGeometry(join(folder, 'a.ele')))).toMatchObject({
      'boundary 1': 2,
      'boundary 2': 2,
      'boundary 3': 2,
    });
    expect(describeMesh(await readGeometry(join(folder, 'b.ele'))).boundaries).toEqual(['9']);
  });

  test('the pieces of a VTU file are welded', async () => {
    const text = vtu().toString();
    const [piece] = text.match(/<Piece.*<\/Piece>/s);
    const mesh = await parse(text.replace(piece, piece + piece.replaceAll('1.5', '-1.5')));
    expect(describeMesh(mesh)).toMatchObject({ vertices: 9, cells: 8, measure: 6 });
  });

  test('a VTK grid becomes tetrahedra', async () => {
    const mesh = await parse(
      '# vtk DataFile Version 3.0\ngrid\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 2 2\nSPACING 1 2 3\n',
    );
    expect([measureOf(mesh), rimOf(mesh)]).toEqual([12, 32]);
  });
});

describe('the clean-up', () => {
  test('repeated cells count once, in each of their groups', async () => {
    const mesh = await parse(
      gmsh(SQUARE, [
        [3, 1, 0, 1, 2, 3],
        [3, 2, 1, 0, 3, 2],
      ]),
    );
    expect(mesh.cells).toHaveLength(6);
    expect(groupSizes(mesh)).toEqual({ 'region 1': 2, 'region 2': 2 });
  });

  test('second-order cells give their corners', async () => {
    const mesh = await parse(
      gmsh(
        [
          [0.5, -0.1],
          [0.6, 0.6],
          [-0.1, 0.5],
          [0, 0],
          [1, 0],
          [0, 1],
        ],
        [
          [9, 0, 3, 4, 5, 0, 1, 2],
          [8, 4, 3, 4, 0],
        ],
      ),
    );
    expect([...mesh.points]).toEqual([0, 0, 1, 0, 0, 1]);
    expect(groupSizes(mesh)).toEqual({ 'boundary 4': 1 });
  });

  test('only a mesh of constant z loses that axis', async () => {
    const dimensions = async (lift) => (await parse(obj(SQUARE.map(lift), [[0, 1, 2, 3]]))).spaceDimension;
    expect(await dimensions(([x, y]) => [x, y, 5 + 1e-12 * x])).toBe(2);
    expect(await dimensions(([x, y]) => [x, y, 1e-3 * x])).toBe(3);
    expect(await dimensions(([x, y]) => [x, 0, y])).toBe(3);
  });

  test('the seams of a surface close although their coordinates differ by rounding', async () => {
    const points = [
      [0, 0, 0],
      [1, 0, 0],
      [1, 1, 0],
      [1e-9, -1e-9, 0],
      [1 + 1e-7, 1, 0],
      [0, 1, 1],
    ];
    expect(
      describeMesh(
        await parse(
          obj(points, [
            [0, 1, 2],
            [3, 4, 5],
            [0, 3, 1],
          ]),
        ),
      ).vertices,
    ).toBe(4);
  });

  test('triangles without area go, and leave no crack', async () => {
    const points = [
      [0, 0],
      [2, 0],
      [1, 0],
      [1, 1],
      [1, -1],
      [3, -1],
    ];
    const mesh = await parse(
      gmsh(points, [
        [2, 1, 0, 2, 3],
        [2, 1, 2, 1, 3],
        [2, 1, 0, 1, 2],
        [2, 2, 0, 4, 1],
        [2, 1, 1, 5, 3],
      ]),
    );
    expect(groupSizes(mesh)).toEqual({ 'region 1': 2, 'region 2': 2 });
    expect(describeMesh(mesh)).toMatchObject({ vertices: 5, measure: 2 });
    expect(rimOf(mesh)).toBeCloseTo(4 * Math.SQRT2, 12);
  });

  test('a polygon keeps its area and all its corners, convex or not', async () => {
    const radii = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 4, maxLength: 40 });
    const property = fc.asyncProperty(radii, async (radius) => {
      const step = (2 * Math.PI) / radius.length;
      const points = radius.map((r, i) => [r * Math.cos(i * step), r * Math.sin(i * step), 0]);
      const mesh = await parse(obj(points, [[...points.keys()]]));
      expect(mesh.cells).toHaveLength(3 * (points.length - 2));
      expect(measureOf(mesh)).toBeCloseTo((Math.sin(step) / 2) * sum(radius.map((r, i) => r * radius.at(i - 1))), 10);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test('hexahedra, prisms and pyramids split conformingly, however the nodes are numbered', async () => {
    const points = [0, 1, 2, 3].flatMap((z) => SQUARE.map(([x, y]) => [x, y, z])).concat([[0.5, 0.5, 2.5]]);
    const pyramids = [
      [8, 9, 10, 11],
      [12, 13, 14, 15],
      [8, 9, 13, 12],
      [9, 10, 14, 13],
      [10, 11, 15, 14],
      [11, 8, 12, 15],
    ];
    const cells = [
      [5, 0, 1, 2, 3, 4, 5, 6, 7],
      [6, 4, 5, 9, 7, 6, 10],
      [6, 4, 9, 8, 7, 10, 11],
      ...pyramids.map((base) => [7, ...base, 16]),
      [3, 0, 1, 2, 3],
    ];
    const property = fc.asyncProperty(
      fc.shuffledSubarray([...points.keys()], { minLength: points.length }),
      async (order) => {
        const mesh = await parse(
          gmsh(
            order.map((i) => points[i]),
            cells.map(([type, ...ids]) => [type, 1, ...ids.map((id) => order.indexOf(id))]),
          ),
        );
        expect(measureOf(mesh)).toBeCloseTo(3, 12);
        expect(rimOf(mesh)).toBeCloseTo(14, 12);
        expect(groupSizes(mesh)['boundary 1']).toBe(2);
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 50 });
  });
});

describe('bad meshes are refused with their place and cause', () => {
  const inner = [
    [0.2, 0.1],
    [0.4, 0.1],
    [0.4, 0.2],
  ];
  const [text] = MESHES['text-2.msh'];
  test.each([
    [
      gmsh(SQUARE, [
        [2, 0, 0, 1, 2],
        [2, 0, 0, 1, 3],
      ]),
      /^input:14: the mesh is tangled: the cell at \(0.3333, 0.3333\) overlaps/,
    ],
    [gmsh(SQUARE, [[3, 0, 0, 2, 1, 3]]), /^input:13: .* crosses itself/],
    [
      gmsh(
        [...SQUARE, ...inner],
        [
          [3, 0, 0, 1, 2, 3],
          [2, 0, 4, 5, 6],
        ],
      ),
      /two of its pieces overlap/,
    ],
    [gmsh(SQUARE, [[4, 0, 0, 1, 2, 3]]), /has no volume/],
    [
      gmsh(SQUARE, [
        [1, 1, 0, 1],
        [1, 1, 1, 2],
      ]),
      /lines, but no triangles.*physical group/,
    ],
    [gmsh(SQUARE, [[2, 0, 0, 1, 8]]), /^input:13: an element refers to node 9/],
    [text.replace('\n7\n', '\n7000000000\n'), /^input:11: the file is too short for the 7000000000 nodes/],
    [text.replace('2 0 0 0', '2 0 O 0'), /^input:13: expected a number in the \$Nodes section, but found 'O'/],
    [text.replace('2 0 0 0', '2 0 nan 0'), /a coordinate is NaN/],
    [text.replace('2.2 0', '3.0 0'), /version 3 of Gmsh's format/],
    [MESHES['raw-zlib.vtu'][0].toString('latin1').replace('ZLib', 'LZ4'), /save it with zlib/],
    ['# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 9999 9999 9999\n', /the limit is/],
    ['SetFactory("OpenCASCADE");\n', /Gmsh geometry script/],
    ['Dear reader,\n', /starts with 'Dear reader,' is in no known format/],
    [' \n', /the file is empty/],
  ])('%#', async (content, message) => {
    expect(await refusal(parse(content))).toMatch(message);
  });

  test.each(Object.entries(MESHES).filter(([name]) => !name.endsWith('.obj')))(
    '%s cut short',
    async (name, [content]) => {
      for (const share of [0.55, 0.9]) {
        const cut = content.slice(0, Math.floor(share * content.length));
        expect(await refusal(parse(cut, name))).toMatch(/truncated/);
      }
    },
  );
});

test('cells of second order keep their curved edges', async () => {
  const middles = [
    [0.5, -0.125],
    [1, 0.5],
    [0.5, 0.5],
    [0.5, 1],
    [0, 0.5],
  ];
  for (const cell of [
    [9, 0, 0, 1, 2, 4, 5, 6],
    [16, 0, 0, 1, 2, 3, 4, 5, 7, 8],
  ]) {
    const mesh = await meshOf(gmsh([...SQUARE, ...middles], [cell]));
    const edges = meshEdges(mesh);
    expect(mesh.curvedEdges?.curves).toHaveLength(1);
    expect(edgeMidpoints(mesh, edges)[2 * edges.between(0, 1) + 1]).toBeCloseTo(-0.125, 14);
  }
});
