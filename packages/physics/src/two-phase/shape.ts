import type { FormSpace } from '@partita/assembly';
import { formatPoint, InputError } from '@partita/diagnostics';
import { COORDINATES, compile, type Formula, type FormulaContext } from '@partita/formula';
import { indexRange } from '@partita/linalg';
import { cellCount, centroids, LOCAL_EDGES, type Mesh, PointLocator } from '@partita/mesh';
import { cutSimplex } from './cutting.ts';

const PATH = ['inner', 'initial'];
const NUDGE = 1e-8;

/** The vertices, moved a little into the domain, so that `y > 0` puts no interface on the wall at y = 0. */
function nudgedPoints(mesh: Mesh): Float64Array {
  const { points, cells, spaceDimension: size } = mesh;
  const [middles, nudged] = [centroids(mesh), points.slice()];
  for (let k = 0; k < cells.length; k++) {
    const [vertex, cell] = [size * cells[k], size * Math.floor(k / (size + 1))];
    for (let axis = 0; axis < size; axis++)
      nudged[vertex + axis] += NUDGE * (middles[cell + axis] - points[vertex + axis]);
  }
  return nudged;
}

function readLevel(formula: Formula, size: number, formulas: FormulaContext): (position: number[]) => number {
  const level = compile(formulas.formula(formula, PATH, { space: size }), COORDINATES.slice(0, size));
  return (position) => {
    const value = level(...position);
    if (Number.isNaN(value)) throw new InputError(`is not a number at ${formatPoint(position)}`, { path: PATH });
    return value;
  };
}

/** At the quadratic nodes, the distance from the edge of the region that `formula` describes; positive inside. */
export function signedDistances(formula: Formula, forms: FormSpace, formulas: FormulaContext): Float64Array {
  const { mesh } = forms;
  const size = mesh.spaceDimension;
  const level = readLevel(formula, size, formulas);
  const vertices = nudgedPoints(mesh);
  const { count, points, width, ofCells } = forms.nodes(2);
  const isInside = new Uint8Array(count);
  const corners: number[] = [];
  const nodes = [...Array.from({ length: size + 1 }, (_, k) => [k, k]), ...LOCAL_EDGES[size]].map((ends) =>
    Array.from({ length: size + 1 }, (_, k) => ends.filter((end) => end === k).length / 2),
  );
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const position = (point: readonly number[]): number[] =>
      point
        .slice(1)
        .map((_, axis) =>
          point.reduce((sum, l, k) => sum + l * vertices[size * mesh.cells[(size + 1) * cell + k] + axis], 0),
        );
    const sides = nodes.map((node) => Number(level(position(node)) > 0));
    for (const [k, side] of sides.entries()) isInside[ofCells[width * cell + k]] = side;
    if (sides.every((side) => side === sides[0])) continue;
    cutSimplex(size, (point) => level(position(point)), {
      contour: (facet) => corners.push(...facet.flatMap(position)),
    });
  }
  if (corners.length === 0) {
    const finding = isInside[0] ? 'holds everywhere' : 'holds at no node of the mesh';
    throw new InputError(`${finding}, so there is no interface; write a condition such as hypot(x, y) < 0.25`, {
      path: PATH,
    });
  }
  const contour = new PointLocator({
    ...{ cellDimension: size - 1, spaceDimension: size, regions: [], boundaries: [], pointGroups: [] },
    points: Float64Array.from(corners),
    cells: indexRange(0, corners.length / size),
  });
  return Float64Array.from(
    isInside,
    (side, node) => (2 * side - 1) * contour.locate(points.subarray(size * node, size * (node + 1))).distance,
  );
}
