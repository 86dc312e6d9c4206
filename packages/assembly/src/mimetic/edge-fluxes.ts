// The support-operator method with a flux on each half of an edge. The inner product of fluxes couples only the four that
// meet at a vertex, so the gradient, the adjoint of Gauss's divergence, is found by a small solve there.
import { apply, constant, dot, type Expression, ONE, product, sum, ZERO } from '@partita/formula';
import { type Block, moved, type Place } from './block.ts';
import { difference, mean, minus, scaled, transformed, type Vector } from './vectors.ts';

const PLACES: readonly Place[] = [0, 1, 2, 3].map((slot) => [slot % 2, slot >> 1]);
const AXES = [0, 1];

/** Of the four half edges at the vertex, the one by which a cell is left along an axis. */
function halfEdge(cell: Place, axis: number): number {
  return 2 * axis + cell[1 - axis];
}

function across(cell: Place, axis: number): Place {
  return moved(cell, axis, 1 - 2 * cell[axis]);
}

/** The matrix that takes the rises from a cell's centre to its two edges at the vertex to the inflows through their halves. */
function conductances(block: Block, f: number, cell: Place, values: Vector): Vector[] {
  const [normals, opposite] = [1, 0].map((side) => AXES.map((axis) => block.halfNormal(cell, axis, side ^ cell[axis])));
  // With the means of opposite normals the gradient is exact for linear functions, but the matrix is not symmetric.
  const means = normals.map((normal, axis) => scaled(constant(0.5), difference(normal, opposite[axis])));
  const diffusion = block.diffusion(f, cell, block.centre(cell), values);
  const fluxes = (block.problem.form === 'consistent' ? means : normals).map((normal) =>
    transformed(diffusion, normal),
  );
  const scale = apply('/', constant(4), block.area(cell));
  return normals.map((normal) => fluxes.map((flux) => product(scale, dot(normal, flux))));
}

/** Gaussian elimination. Where nothing diffuses a pivot vanishes, and no flux depends on its unknown. */
function solve(matrix: readonly Vector[], rhs: Vector, diagonal = matrix.map((row, k) => row[k])): Expression[] {
  if (rhs.length === 0) return [];
  const [[pivot, ...first], ...rows] = matrix;
  const least = sum([product(constant(1e-13), apply('abs', diagonal[0])), constant(1e-100)]);
  const inverse = apply('if', apply('>', apply('abs', pivot), least), apply('/', ONE, pivot), ZERO);
  const factors = rows.map(([entry]) => product(entry, inverse));
  const rest = solve(
    rows.map((row, r) => first.map((entry, k) => minus(row[k + 1], product(factors[r], entry)))),
    factors.map((factor, r) => minus(rhs[r + 1], product(factor, rhs[0]))),
    diagonal.slice(1),
  );
  return [product(inverse, minus(rhs[0], dot(first, rest))), ...rest];
}

/** A field at the vertex: the mean of the cells and the prescribed values around it. All four cells share it. */
function vertexValue(block: Block, f: number, cells: readonly Place[]): Expression {
  const facing = cells.flatMap((cell) => AXES.map((axis) => across(cell, axis)));
  const prescribed = facing.filter((place) => !block.isCell(place) && !block.inflow(f, place));
  return mean([...cells, ...prescribed].map((place) => block.value(f, place)));
}

/** What each cell around a vertex gains through the half edges that meet there. */
export function edgeFluxGains(block: Block, f: number): Expression[] {
  const cells = PLACES.filter((place) => block.isCell(place));
  const values = block.problem.fields.map((_, g) => vertexValue(block, g, cells));
  const matrices = cells.map((cell) => conductances(block, f, cell, values));
  // Differences keep a constant field exactly at rest.
  const level = (place: Place): Expression =>
    place === cells[0] ? ZERO : minus(block.value(f, place), block.value(f, cells[0]));

  // The value on each half edge is prescribed, or balances the inflows on its two sides.
  const matrix = PLACES.map(() => PLACES.map(() => ZERO));
  const rhs = PLACES.map(() => ZERO);
  cells.forEach((cell, c) => {
    for (const axis of AXES) {
      const [edge, other] = [halfEdge(cell, axis), across(cell, axis)];
      const inflow = block.inflow(f, other);
      if (!inflow && !block.isCell(other)) {
        [matrix[edge][edge], rhs[edge]] = [ONE, level(other)];
        continue;
      }
      matrices[c][axis].forEach((entry, k) => {
        matrix[edge][halfEdge(cell, k)] = sum([matrix[edge][halfEdge(cell, k)], entry]);
      });
      rhs[edge] = sum([rhs[edge], product(sum(matrices[c][axis]), level(cell)), inflow ?? ZERO]);
    }
  });
  const levels = solve(matrix, rhs);

  // Each flux is computed once and used on both sides, so that nothing is lost between them.
  const gains = PLACES.map(() => ZERO);
  cells.forEach((cell, c) => {
    const rises = AXES.map((axis) => minus(levels[halfEdge(cell, axis)], level(cell)));
    for (const axis of AXES) {
      const other = across(cell, axis);
      if (block.isCell(other) && cell[axis] === 1) continue;
      const flux = block.inflow(f, other) ?? dot(matrices[c][axis], rises);
      const slot = PLACES.indexOf(cell);
      gains[slot] = sum([gains[slot], flux]);
      if (block.isCell(other)) gains[slot + 1 + axis] = minus(gains[slot + 1 + axis], flux);
    }
  });
  return gains;
}
