import { centroids, edgeMidpoints, type Mesh, meshEdges, rectangleMesh, vertexCount } from '@partita/mesh';
import type { Field } from '@partita/physics';

type Formula = (x: number, y: number, z: number) => number | number[];

function evaluate(points: Float64Array, dimension: number, formula: Formula) {
  const values = Array.from({ length: points.length / dimension }, (_, i) => {
    const [x, y = 0, z = 0] = points.subarray(dimension * i, dimension * (i + 1));
    return formula(x, y, z);
  });
  return Float64Array.from(values.flat());
}

export function linearField(mesh: Mesh, formula: Formula, name = 'u'): Field {
  const values = evaluate(mesh.points, mesh.spaceDimension, formula);
  return { name, location: 'vertex', components: values.length / vertexCount(mesh), values };
}

export function quadraticField(mesh: Mesh, formula: Formula, name = 'u'): Field {
  const edgeValues = evaluate(edgeMidpoints(mesh, meshEdges(mesh)), mesh.spaceDimension, formula);
  return { ...linearField(mesh, formula, name), edgeValues };
}

export function cellField(mesh: Mesh, formula: Formula, name = 'p'): Field {
  return { name, location: 'cell', components: 1, values: evaluate(centroids(mesh), mesh.spaceDimension, formula) };
}

export const AWKWARD_NAME = `<b>"Tom" & 'Ö'</b>`;

/** Eight triangles, with regions that overlap and leave cells out. */
export const namedMesh: Mesh = {
  ...rectangleMesh([0, 2], [0, 1], [2, 2]),
  regions: [
    { name: 'lower half', label: 7, cells: Int32Array.of(0, 1, 2, 3) },
    { name: 'Kühler', cells: Int32Array.of(2, 3, 4) },
  ],
  pointGroups: [{ name: 'origin', vertices: Int32Array.of(0) }],
};
