// The triangles that the page draws of a mesh, with the way from the mesh's values to theirs.
import { boundingBox, cellCount, type Mesh } from '@partita/mesh';
import type { Field } from '@partita/physics';
import { type Skin, solidSkin, surfaceSkin } from '../picture/skin.ts';
import { thin } from './thin.ts';

const MOST_TRIANGLES = 200_000;
/** Up to this many triangles, a quadratic field is also shown at the middles of their edges. */
const MOST_QUARTERED = 20_000;
const MOST_SEGMENTS = 4000;

export interface Sheet {
  readonly dimension: number;
  readonly points: Float64Array;
  readonly triangles: Int32Array;
  /** For a solid: -1 for each triangle of its outside, which come first, and else the axis that it cuts across. */
  readonly axes?: readonly number[];
  readonly quartered?: boolean;
  readonly thinned?: boolean;
  /** A scalar field's value at each point, or on each triangle. */
  restrict(field: Field): Float64Array;
}

export function picked(values: ArrayLike<number>, indices: ArrayLike<number>, width = 1): Float64Array {
  const result = new Float64Array(width * indices.length);
  for (let i = 0; i < indices.length; i++) {
    for (let k = 0; k < width; k++) result[width * i + k] = values[width * indices[i] + k];
  }
  return result;
}

function profile(mesh: Mesh): Sheet {
  const xOf = (vertex: number): number => mesh.points[mesh.spaceDimension * vertex];
  const endsOf = (cell: number): number[] =>
    [mesh.cells[2 * cell], mesh.cells[2 * cell + 1]].sort((a, b) => xOf(a) - xOf(b));
  const order = new Int32Array(cellCount(mesh))
    .map((_, cell) => cell)
    .sort((a, b) => xOf(mesh.cells[2 * a]) - xOf(mesh.cells[2 * b]));
  const stride = Math.ceil(order.length / MOST_SEGMENTS);
  const cells = order.filter((_, i) => i % stride === 0);
  const vertices = [...cells.map((cell) => endsOf(cell)[0]), endsOf(order[order.length - 1])[1]];
  return {
    dimension: 1,
    points: Float64Array.from(vertices, xOf),
    triangles: new Int32Array(),
    thinned: stride > 1,
    restrict: ({ location, values }) => picked(values, location === 'cell' ? cells : vertices),
  };
}

/** Each triangle as four. The middles of its edges follow the skin's points, three for each triangle. */
function quarter(skin: Skin, dimension: number): Sheet {
  const { triangles } = skin;
  const first = skin.points.length / dimension;
  const withMiddles = (values: Float64Array, width: number, middles?: Float64Array): Float64Array => {
    const result = new Float64Array(width * (first + triangles.length));
    result.set(values);
    for (let at = 0; at < triangles.length; at++) {
      const [from, to] = [triangles[at], triangles[at % 3 === 2 ? at - 2 : at + 1]];
      for (let k = 0; k < width; k++) {
        result[width * (first + at) + k] = middles?.[at] ?? (values[width * from + k] + values[width * to + k]) / 2;
      }
    }
    return result;
  };
  const quarters = new Int32Array(4 * triangles.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const [ab, bc, ca] = [first + at, first + at + 1, first + at + 2];
    quarters.set([triangles[at], ab, ca, triangles[at + 1], bc, ab, triangles[at + 2], ca, bc, ab, bc, ca], 4 * at);
  }
  return {
    dimension,
    points: withMiddles(skin.points, dimension),
    triangles: quarters,
    axes: skin.axes?.flatMap((axis) => [axis, axis, axis, axis]),
    quartered: true,
    restrict(field) {
      const { location, values, middles } = skin.restrict(field);
      if (location === 'vertex') return withMiddles(values, 1, middles);
      return new Float64Array(4 * values.length).map((_, i) => values[i >> 2]);
    },
  };
}

export function sheetOf(mesh: Mesh, isQuadratic: boolean): Sheet {
  if (mesh.cellDimension === 1) return profile(mesh);
  const dimension = mesh.spaceDimension;
  const skin = mesh.cellDimension === 3 ? solidSkin(mesh, mesh.points, true) : surfaceSkin(mesh, mesh.points);
  const { points, triangles, axes } = skin;
  if (isQuadratic && triangles.length <= 3 * MOST_QUARTERED) return quarter(skin, dimension);
  const restrict = (field: Field): Float64Array => skin.restrict({ ...field, edgeValues: undefined }).values;
  if (triangles.length <= 3 * MOST_TRIANGLES) return { dimension, points, triangles, axes, restrict };
  const kept = thin({ dimension, points, triangles, axes }, boundingBox(mesh), MOST_TRIANGLES);
  return {
    dimension,
    points: picked(points, kept.points, dimension),
    triangles: kept.corners,
    axes: axes && Array.from(kept.triangles, (triangle) => axes[triangle]),
    thinned: true,
    restrict: (field) => picked(restrict(field), field.location === 'cell' ? kept.triangles : kept.points),
  };
}
