// The rectangle [-1, 1] x [0, 1.5] in every format. Meshes have two triangles on the left and, where the format allows,
// a quadrangle on the right.
import { deflateSync } from 'node:zlib';
import { PNG } from 'pngjs';

export const AREA = 3;
const POINTS = [
  [-1, 0, 0],
  [0, 0, 0],
  [1, 0, 0],
  [-1, 1.5, 0],
  [0, 1.5, 0],
  [1, 1.5, 0],
];
/** The second is clockwise. */
const TRIANGLES = [
  [0, 1, 4],
  [0, 3, 4],
  [1, 2, 5],
  [1, 5, 4],
];
const CONNECTIVITY = [0, 1, 4, 0, 3, 4, 1, 2, 5, 4];

const rows = (list, row) => list.map(row).join('\n');
const fromOne = (cell) => cell.map((vertex) => vertex + 1).join(' ');
const packed =
  (Type) =>
  (...values) =>
    Buffer.from(Type.from(values.flat(2), Type === BigInt64Array ? BigInt : Number).buffer);
const [i32, i64, f32, f64] = [Int32Array, BigInt64Array, Float32Array, Float64Array].map(packed);
const joined = (...parts) => Buffer.concat(parts.flat().map((part) => Buffer.from(part)));

const NAMES = '$PhysicalNames\n3\n1 7 "côté gauche"\n2 1 "west"\n2 2 "east"\n$EndPhysicalNames\n';

function gmsh4(binary) {
  const text = (...values) => `${values.flat(2).join(' ')}\n`;
  const [int, size, real] = binary ? [i32, i64, f64] : [text, text, text];
  const entity = (tag, group) => [int(tag), real(0, 0, 0, 0, 0, 0), size(1), int(group), size(0)];
  return joined(
    `$MeshFormat\n4.1 ${Number(binary)} 8\n`,
    binary ? [i32(1), '\n'] : [],
    `$EndMeshFormat\n${NAMES}$Entities\n`,
    size(0, 1, 2, 0),
    entity(1, -7),
    entity(1, 1),
    entity(2, 2),
    '\n$EndEntities\n$Nodes\n',
    size(1, 6, 10, 60),
    int(2, 1, 0),
    size(6),
    size(10, 20, 30, 40, 50, 60),
    POINTS.map((point) => real(point)),
    '\n$EndNodes\n$Elements\n',
    size(3, 4, 1, 4),
    int(1, 1, 1),
    size(1),
    size(1, 10, 40),
    int(2, 1, 2),
    size(2),
    size(2, 10, 20, 50),
    size(3, 10, 40, 50),
    int(2, 2, 3),
    size(1),
    size(4, 20, 30, 60, 50),
    '\n$EndElements\n',
  );
}

export function vtu({ format = 'ascii', zlib = false, header = 'UInt32' } = {}) {
  const word = header === 'UInt32' ? i32 : i64;
  const appended = [];
  const array = (name, type, values, components = 1) => {
    const data = (type === 'Float64' ? f64 : i32)(values);
    const blocks = zlib ? [data.subarray(0, 8), data.subarray(8)].map((block) => deflateSync(block)) : [];
    const parts = zlib
      ? [
          word(
            2,
            data.length,
            0,
            blocks.map(({ length }) => length),
          ),
          joined(blocks),
        ]
      : [joined(word(data.length), data)];
    const base64 = parts.map((part) => part.toString('base64')).join('');
    const head = `<DataArray Name="${name}" type="${type}" NumberOfComponents="${components}"`;
    if (format === 'ascii' || format === 'binary')
      return `${head} format="${format}">\n${format === 'ascii' ? values.join(' ') : base64}\n</DataArray>`;
    const offset = joined(appended).length;
    appended.push(format === 'raw' ? joined(parts) : base64);
    return `${head} format="appended" offset="${offset}"/>`;
  };
  return joined(
    `<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" header_type="${header}"${zlib ? ' compressor="vtkZLibDataCompressor"' : ''}>
<UnstructuredGrid><Piece NumberOfPoints="6" NumberOfCells="3">
<Points>${array('Points', 'Float64', POINTS.flat(), 3)}</Points>
<Cells>${array('connectivity', 'Int32', CONNECTIVITY)}${array('offsets', 'Int32', [3, 6, 10])}${array('types', 'Int32', [5, 5, 9])}</Cells>
<CellData>${array('MaterialIDs', 'Int32', [1, 1, 2])}</CellData>
</Piece></UnstructuredGrid>\n`,
    appended.length > 0 ? [`<AppendedData encoding="${format}">\n_`, ...appended, '\n</AppendedData>\n'] : [],
    '</VTKFile>\n',
  );
}

function legacyVtk(version, binary) {
  const int = (...values) => (binary ? joined(i32(values).swap32(), '\n') : `${values.flat().join(' ')}\n`);
  return joined(
    `# vtk DataFile Version ${version}\n\n${binary ? 'BINARY' : 'ASCII'}\nDATASET UNSTRUCTURED_GRID\nPOINTS 6 double\n`,
    binary ? f64(POINTS).swap64() : POINTS.flat().join(' '),
    '\nMETADATA\nCOMPONENT_NAMES\nx\n\n\nINFORMATION 0\n\n',
    version < 5
      ? ['CELLS 3 13\n', int(3, 0, 1, 4, 3, 0, 3, 4, 4, 1, 2, 5, 4)]
      : ['CELLS 4 10\nOFFSETS int\n', int(0, 3, 6, 10), 'CONNECTIVITY int\n', int(CONNECTIVITY)],
    'CELL_TYPES 3\n',
    int(5, 5, 9),
    'CELL_DATA 3\nSCALARS part int 1\nLOOKUP_TABLE default\n',
    int(1, 1, 2),
  );
}

/** A picture whose pixels are `colour(x, y)`, as red, green, blue and opacity. */
export function png(width, height, colour) {
  const picture = new PNG({ width, height });
  for (let i = 0; i < width * height; i++)
    picture.data.set(colour((i % width) + 0.5, Math.floor(i / width) + 0.5), 4 * i);
  return PNG.sync.write(picture);
}

const facet = (cell) =>
  `facet normal 0 0 1\nouter loop\n${rows(cell, (vertex) => `vertex ${POINTS[vertex].join(' ')}`)}\nendloop\nendfacet`;

const named = { 'region west': 2, 'region east': 2, 'boundary côté gauche': 1 };
const numbered = { 'region 1': 2, 'region 2': 2 };

export const NODE_FILE = `# six vertices\n6 2 0 1\n${rows(POINTS, ([x, y], i) => `${i + 1} ${x} ${y} ${x < 0 ? 7 : 0}`)}\n`;
export const ELE_FILE = `4 3 1\n${rows(TRIANGLES, (cell, i) => `${i + 1} ${fromOne(cell)} ${i < 2 ? 1 : 2}`)}\n`;

/** By file name: the content, and the sizes of the groups in it. */
export const MESHES = {
  'text-2.msh': [
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${NAMES}$Nodes\n7\n${rows([...POINTS, [9, 9, 9]], (point, i) => `${i + 1} ${point.join(' ')}`)}
$EndNodes\n$Elements\n4\n1 1 2 7 1 1 4\n2 2 2 1 1 1 2 5\n3 2 2 1 1 1 4 5\n4 3 2 2 2 2 3 6 5\n$EndElements\n`,
    named,
  ],
  'binary-2.msh': [
    joined(
      '$MeshFormat\n2.2 1 8\n',
      i32(1),
      `\n$EndMeshFormat\n${NAMES}$Nodes\n6\n`,
      POINTS.flatMap((point, i) => [i32(i + 1), f64(point)]),
      '\n$EndNodes\n$Elements\n4\n',
      i32([1, 1, 1], [1, 7, 1, 4], [2, 2, 1], [2, 1, 1, 2, 5], [3, 1, 1, 4, 5], [3, 1, 1], [4, 2, 2, 3, 6, 5]),
      '\n$EndElements\n',
    ),
    named,
  ],
  'text-4.msh': [gmsh4(false).toString(), named],
  'binary-4.msh': [gmsh4(true), named],
  'freefem.msh': [
    `6 4 1\n${rows(POINTS, (point) => point.join(' '))}\n${rows(TRIANGLES, (cell, i) => `${fromOne(cell)} ${i < 2 ? 1 : 2}`)}\n1 4 7\n`,
    { ...numbered, 'boundary 7': 1 },
  ],
  'medit.mesh': [
    `MeshVersionFormatted 2\nDimension\n3\n# a comment\nVertices\n6\n${rows(POINTS, (point) => `${point.join(' ')} 0`)}
Corners\n1\n1\nEdges\n1\n1 4 7\nTriangles\n2\n1 2 5 1\n1 4 5 1\nQuadrilaterals\n1\n2 3 6 5 2\nEnd\n`,
    { ...numbered, 'boundary 7': 1 },
  ],
  'text.vtu': [vtu().toString(), numbered],
  'inline.vtu': [vtu({ format: 'binary' }).toString(), numbered],
  'inline-zlib.vtu': [vtu({ format: 'binary', zlib: true, header: 'UInt64' }).toString(), numbered],
  'appended-zlib.vtu': [vtu({ format: 'base64', zlib: true }).toString(), numbered],
  'raw.vtu': [vtu({ format: 'raw', header: 'UInt64' }), numbered],
  'raw-zlib.vtu': [vtu({ format: 'raw', zlib: true }), numbered],
  'text-4.vtk': [legacyVtk(4.2, false).toString(), numbered],
  'binary-4.vtk': [legacyVtk(4.2, true), numbered],
  'text-5.vtk': [legacyVtk(5.1, false).toString(), numbered],
  'binary-5.vtk': [legacyVtk(5.1, true), numbered],
  'text.stl': [
    `solid west\n${rows(TRIANGLES.slice(0, 2), facet)}\nendsolid west\nsolid east\n${rows(TRIANGLES.slice(2), facet)}\nendsolid\n`,
    { 'region west': 2, 'region east': 2 },
  ],
  'binary.stl': [
    joined(
      'solid, but binary'.padEnd(80),
      i32(4),
      TRIANGLES.flatMap((cell) => [
        f32(
          [0, 0, 1],
          cell.map((vertex) => POINTS[vertex]),
        ),
        '\0\0',
      ]),
    ),
    {},
  ],
  'faces.obj': [
    `o whole\n${rows(POINTS, (point) => `v ${point.join(' ')}`)}\nvn 0 0 1\ng west\nf 1//1 2//1 5//1\nf 1 4 \\\n5\ng east\nf -5 -4 -1 -2\n`,
    { 'region west': 2, 'region east': 2 },
  ],
};

export const OUTLINES = {
  'drawing.svg': `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" viewBox="-1 0 2 2">
<style>.off { display: none }</style>
<defs><rect id="r1" width="1" height="1.5"/><clipPath id="c"><polygon points="-2,-1 2,-1 2,2 -2,2"/></clipPath></defs>
<g id="côté" transform="translate(-1) scale(1)" clip-path="url(#c)"><use href="#r1"/></g>
<path d="M0 0h1v1.5C.8 1.5 .2 1.5 0 1.5z" style="fill-rule:evenodd"/>
<path d="M.2.5a.2.1 30 1 0 .2.1q-.1-.1-.2-.1"/>
<circle class="off" r="9"/>
</svg>\n`,
  'map.geojson': `{ "type": "FeatureCollection", "features": [
{ "type": "Feature", "properties": { "name": "côté" },
  "geometry": { "type": "Polygon", "coordinates": [[[-1, 0], [1, 0], [1, 1.5], [-1, 1.5], [-1, 0]]] } },
{ "type": "Feature", "properties": null, "geometry": null } ] }\n`,
  'ring.json': '[[-1, 0], [1, 0],\n[1, 1.5], [-1, 1.5]]\n',
  'segments.poly':
    '4 2 0 0\n1 -1 0\n2 1 0\n3 1 1.5\n4 -1 1.5\n4 1\n1 1 2 0\n2 2 3 0\n3 3 4 0\n4 4 1 7\n0\n1\n1 0 1 3 -1\n',
  'points.csv': 'x,y\n-1,0\n1,0\n1,1.5\n-1,1.5\n',
  'mask.png': png(5, 3, (x, y) => (x > 1 && x < 4 && y > 1 && y < 2 ? [0, 0, 0, 255] : [255, 255, 255, 255])),
};
