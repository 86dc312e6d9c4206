import { InputError } from '@partita/diagnostics';
import { type ElementShape, type MeshDraft, SHAPES } from '../mesh/draft.ts';

/** VTK's numbers for the kinds of cell that need care. */
export const TYPE = {
  empty: 0,
  polyVertex: 2,
  line: 3,
  polyLine: 4,
  strip: 6,
  polygon: 7,
  pixel: 8,
  voxel: 11,
  quadraticPolygon: 36,
  polyhedron: 42,
};

/** Cells of higher order list their corners first. */
const TYPES_OF_SHAPES: readonly (readonly [ElementShape, readonly number[]])[] = [
  [SHAPES.point, [1]],
  [SHAPES.segment, [TYPE.line, 21, 35, 68, 75]],
  [SHAPES.triangle, [5, 22, 34, 69, 76]],
  [SHAPES.polygon, [TYPE.polygon]],
  [SHAPES.quadrangle, [9, 23, 28, 30, 70, 77]],
  [SHAPES.tetrahedron, [10, 24, 71, 78]],
  [SHAPES.hexahedron, [12, 25, 29, 33, 72, 79]],
  [SHAPES.prism, [13, 26, 31, 32, 73, 80]],
  [SHAPES.pyramid, [14, 27, 37, 74, 81]],
];
const SHAPE_OF_TYPE = new Map(TYPES_OF_SHAPES.flatMap(([shape, types]) => types.map((type) => [type, shape] as const)));

/** The cells that are chains of simplices. */
const LINK_OF_TYPE = new Map([
  [TYPE.polyVertex, SHAPES.point],
  [TYPE.polyLine, SHAPES.segment],
  [TYPE.strip, SHAPES.triangle],
]);

/** Adds the elements that one of VTK's cells stands for. */
export function addCell(draft: MeshDraft, type: number, nodes: readonly number[]): void {
  const shape = SHAPE_OF_TYPE.get(type);
  const link = LINK_OF_TYPE.get(type);
  if (shape) draft.addElement(shape, nodes);
  else if (link) {
    for (let k = 0; k + link.corners <= nodes.length; k++) {
      const corners = nodes.slice(k, k + link.corners);
      draft.addElement(link, k % 2 === 0 ? corners : corners.reverse());
    }
  } else if (type === TYPE.pixel || type === TYPE.voxel) {
    const around = nodes.map((_, k) => nodes[k & 2 ? k ^ 1 : k]);
    draft.addElement(type === TYPE.pixel ? SHAPES.quadrangle : SHAPES.hexahedron, around);
  } else if (type === TYPE.quadraticPolygon) draft.addElement(SHAPES.polygon, nodes.slice(0, nodes.length / 2));
  else if (type !== TYPE.empty) {
    const kind = type === TYPE.polyhedron ? 'general polyhedra' : `cells of VTK type ${type}`;
    throw new InputError(`${kind} cannot be read; ParaView's Tetrahedralize filter converts them`);
  }
}
