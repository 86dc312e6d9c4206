import { type ElementShape, SHAPES } from './draft.ts';

/** The number of nodes of each type of element, by shape. The corners always come first. */
const NODE_COUNTS: readonly (readonly [ElementShape, Readonly<Record<number, number>>])[] = [
  [SHAPES.point, { 15: 1 }],
  [SHAPES.segment, { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 }],
  [SHAPES.triangle, { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 }],
  [SHAPES.quadrangle, { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36, 39: 12, 40: 16, 41: 20 }],
  [SHAPES.tetrahedron, { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56, 32: 22, 33: 28, 137: 16 }],
  [SHAPES.hexahedron, { 5: 8, 12: 27, 17: 20, 92: 64, 93: 125, 94: 216, 99: 32, 100: 44, 101: 56 }],
  [SHAPES.prism, { 6: 6, 13: 18, 18: 15, 90: 40, 91: 75, 106: 126, 111: 24, 112: 33, 113: 42 }],
  [SHAPES.pyramid, { 7: 5, 14: 14, 19: 13, 118: 30, 119: 55, 120: 91, 125: 21, 126: 29, 127: 37 }],
];

export interface GmshElement {
  readonly shape: ElementShape;
  readonly nodes: number;
}

/** Gmsh's elements up to order 5, by type number. */
export const GMSH_ELEMENTS: ReadonlyMap<number, GmshElement> = new Map(
  NODE_COUNTS.flatMap(([shape, counts]) =>
    Object.entries(counts).map(([type, nodes]) => [Number(type), { shape, nodes }] as const),
  ),
);
