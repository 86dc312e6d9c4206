// The support-operator method with a flux vector at each vertex (Arrarás, Portero and Jorge 2009, section 2).
import { apply, constant, dot, type Expression, product, sum } from '@partita/formula';
import { type Block, moved, type Place } from './block.ts';
import { added, mean, minus, scaled, transformed, type Vector } from './vectors.ts';

const MIDDLE: Place = [1, 1];
const CORNERS: readonly Place[] = [0, 1, 2, 3].map((k) => [k % 2, k >> 1]);
const PLACES: readonly Place[] = Array.from({ length: 9 }, (_, slot) => [slot % 3, Math.floor(slot / 3)]);

/** The two half edges that meet at a corner of a cell: their outward normals, and what lies across them. */
function halfEdges(block: Block, cell: Place, corner: Place): { normal: Vector; other: Place }[] {
  return corner.map((end, axis) => ({
    normal: block.halfNormal(cell, axis, end),
    other: moved(cell, axis, 2 * end - 1),
  }));
}

/** The cells around a corner of the middle cell, and which of their own corners it is. */
function cellsAround(block: Block, [a, b]: Place): { cell: Place; corner: Place }[] {
  return CORNERS.map(([i, j]) => ({ cell: [a + i, b + j], corner: [1 - i, 1 - j] })).filter(({ cell }) =>
    block.isCell(cell),
  );
}

/**
 * Minus the adjoint of the divergence, equation 2: a cell weighs its area, and a vertex a quarter of the area around it.
 * The values on the rim give the boundary term of Green's formula.
 */
function gradient(block: Block, f: number, vertex: Place): Vector {
  const around = cellsAround(block, vertex);
  const terms = around.flatMap(({ cell, corner }) =>
    halfEdges(block, cell, corner).map(({ normal, other }) => {
      const rise = minus(block.value(f, other), block.value(f, cell));
      // An inner half edge is met from both its sides.
      return scaled(block.isCell(other) ? product(constant(0.5), rise) : rise, normal);
    }),
  );
  return scaled(apply('/', constant(4), sum(around.map(({ cell }) => block.area(cell)))), added(terms));
}

/** Each cell interpolates the fields from its own block, so neighbours disagree on the tensor by O(h^3). */
function diffusionAt(block: Block, f: number, vertex: Place): Vector {
  const { fields } = block.problem;
  const weights = PLACES.map((place) => block.interpolationWeight(MIDDLE, vertex, place));
  const values = fields.map((_, g) => sum(PLACES.map((place, k) => product(weights[k], block.value(g, place)))));
  const cells = fields[f].pieceOfCell ? cellsAround(block, vertex).map(({ cell }) => cell) : [MIDDLE];
  const tensors = cells.map((cell) => block.diffusion(f, cell, block.corner(MIDDLE, vertex), values));
  return tensors[0].map((_, entry) => mean(tensors.map((tensor) => tensor[entry])));
}

/** What the middle cell of a block gains: Gauss's theorem with the trapezoidal rule on each edge, and the source. */
export function vertexFluxGains(block: Block, f: number): Expression[] {
  const inflows = CORNERS.flatMap((vertex) => {
    const flux = transformed(diffusionAt(block, f, vertex), gradient(block, f, vertex));
    return halfEdges(block, MIDDLE, vertex).map(({ normal, other }) => block.inflow(f, other) ?? dot(normal, flux));
  });
  const source = block.evaluate(block.problem.fields[f].source, block.centre(MIDDLE));
  return [sum([...inflows, product(block.area(MIDDLE), source)])];
}
