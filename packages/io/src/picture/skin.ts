import { boundaryFacets, boundingBox, LOCAL_EDGES, type Mesh } from '@partita/mesh';
import type { Field } from '@partita/physics';
import { sharedEdges } from '../edges.ts';
import type { Cutter, TriangleValues } from './coverage.ts';

/** The triangles that a picture shows of a mesh: its own, or those on the outside of a solid and of its cut. */
export interface Skin {
  readonly points: Float64Array;
  readonly triangles: Int32Array;
  /** For a solid, the cell of each triangle. */
  readonly cellOf?: Int32Array;
  /** For a solid, the slots of the facets that make the first triangles. The others belong to the cut. */
  readonly slots?: Int32Array;
  /** For a solid, the axis that each triangle is cut across; -1 for the outside. */
  readonly axes?: readonly number[];
  readonly isCut?: Cutter;
  /** A scalar field of the mesh, on these triangles. */
  restrict(field: Field): TriangleValues;
}

/** The side of each axis that faces the camera. The corner of a solid that lies on all three is cut away. */
const NEAR_SIDE = [1, -1, 1];

export function surfaceSkin(mesh: Mesh, points: Float64Array): Skin {
  return {
    points,
    triangles: mesh.cells,
    restrict: ({ location, values, edgeValues }) => ({
      location,
      values,
      middles: edgeValues && pick(edgeValues, sharedEdges(mesh).ofCells),
    }),
  };
}

function pick(values: Float64Array, indices: Int32Array): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = values[indices[i]];
  return picked;
}

/** Triangles whose corners lie on edges of a solid, `share` of the way `from` one vertex `to` another. */
class Patchwork {
  readonly from: number[] = [];
  readonly to: number[] = [];
  readonly share: number[] = [];
  readonly triangles: number[] = [];
  readonly cells: number[] = [];
  /** The axis that each triangle is cut across; -1 for the outside. */
  readonly axes: number[] = [];

  addPoint(from: number, to: number, share: number): number {
    this.from.push(from);
    this.to.push(to);
    return this.share.push(share) - 1;
  }

  addPolygon(corners: readonly number[], cell: number, axis: number): void {
    for (let k = 2; k < corners.length; k++) {
      this.triangles.push(corners[0], corners[k - 1], corners[k]);
      this.cells.push(cell);
      this.axes.push(axis);
    }
  }

  /** Values at the vertices, carried to the points. */
  interpolate(values: Float64Array, components: number): Float64Array {
    const { from, to, share } = this;
    return new Float64Array(components * share.length).map((_, at) => {
      const i = Math.floor(at / components);
      const k = at % components;
      return (1 - share[i]) * values[components * from[i] + k] + share[i] * values[components * to[i] + k];
    });
  }
}

/** Adds the section of each tetrahedron with the plane where `height` is 0. */
function addSection(patchwork: Patchwork, cells: Int32Array, heights: Float64Array, axis: number): void {
  const crossing = (low: number, high: number): number =>
    patchwork.addPoint(low, high, heights[low] / (heights[low] - heights[high]));
  for (let at = 0; at < cells.length; at += 4) {
    let count = 0;
    for (let k = 0; k < 4; k++) if (heights[cells[at + k]] < 0) count++;
    if (count % 4 === 0) continue;
    const corners = Array.from(cells.subarray(at, at + 4));
    const above = corners.filter((vertex) => !(heights[vertex] < 0));
    const polygon = corners
      .filter((vertex) => heights[vertex] < 0)
      .flatMap((low, i) => (i === 0 ? above : above.toReversed()).map((high) => crossing(low, high)));
    patchwork.addPolygon(polygon, at / 4, axis);
  }
}

/** A quadratic field stays quadratic on a flat triangle, so six values there hold it exactly. */
function restrictQuadratic(mesh: Mesh, patchwork: Patchwork, atVertices: Float64Array, atEdges: Float64Array) {
  const { from, to, share, triangles, cells } = patchwork;
  const { ofCells } = sharedEdges(mesh);
  const midway = (cell: number, ends: readonly number[]): number => {
    const corners = mesh.cells.subarray(4 * cell, 4 * cell + 4);
    const weights = [0, 0, 0, 0];
    for (const end of ends) {
      weights[corners.indexOf(from[end])] += (1 - share[end]) / 2;
      weights[corners.indexOf(to[end])] += share[end] / 2;
    }
    return (
      weights.reduce((sum, weight, k) => sum + weight * (2 * weight - 1) * atVertices[corners[k]], 0) +
      LOCAL_EDGES[3].reduce((sum, [i, j], k) => sum + 4 * weights[i] * weights[j] * atEdges[ofCells[6 * cell + k]], 0)
    );
  };
  const values = new Float64Array(share.length);
  const middles = Float64Array.from(triangles, (point, at) => {
    const cell = cells[Math.floor(at / 3)];
    values[point] = midway(cell, [point, point]);
    return midway(cell, [point, triangles[at % 3 === 2 ? at - 2 : at + 1]]);
  });
  return { values, middles };
}

/** The outside of a solid whose vertices lie at `places`; with `cutAway`, less the eighth that faces the camera. */
export function solidSkin(mesh: Mesh, places: Float64Array, cutAway: boolean): Skin {
  const patchwork = new Patchwork();
  // A picture ends at periodic seams too.
  const outside = boundaryFacets(
    mesh.representatives ? { ...mesh, representatives: undefined, grid: undefined } : mesh,
  );
  const pointOf = new Int32Array(places.length / 3).fill(-1);
  outside.cells.forEach((cell, i) => {
    const corners = Array.from(outside.facets.subarray(3 * i, 3 * i + 3), (vertex) => {
      if (pointOf[vertex] < 0) pointOf[vertex] = patchwork.addPoint(vertex, vertex, 0);
      return pointOf[vertex];
    });
    patchwork.addPolygon(corners, cell, -1);
  });

  // The cut is made before any deformation, so that it shows the same material in every frame. It lies just behind the
  // centre, because a grid has faces there.
  const { min, max } = boundingBox(mesh);
  const heights = (cutAway ? NEAR_SIDE : []).map((side, axis) =>
    new Float64Array(pointOf.length).map(
      (_, vertex) => side * ((mesh.points[3 * vertex + axis] - min[axis]) / (max[axis] - min[axis]) - 0.5) + 1e-6,
    ),
  );
  heights.forEach((height, axis) => {
    addSection(patchwork, mesh.cells, height, axis);
  });
  const triangles = Int32Array.from(patchwork.triangles);
  const cellOf = Int32Array.from(patchwork.cells);
  const skinHeights = heights.map((height) => patchwork.interpolate(height, 1));
  const isCut: Cutter = (triangle, second, third) => {
    const across = patchwork.axes[triangle];
    for (let axis = 0; axis < 3; axis++) {
      const height = skinHeights[axis];
      const here =
        (1 - second - third) * height[triangles[3 * triangle]] +
        second * height[triangles[3 * triangle + 1]] +
        third * height[triangles[3 * triangle + 2]];
      // Outside that corner the solid's own surface stays, and the sections are hidden in it.
      if (axis !== across && here < 0) return across >= 0;
    }
    return across < 0;
  };
  return {
    points: patchwork.interpolate(places, 3),
    triangles,
    cellOf,
    slots: outside.cells.map((cell, i) => 4 * cell + outside.opposite[i]),
    axes: patchwork.axes,
    isCut: cutAway ? isCut : undefined,
    restrict({ location, values, edgeValues }) {
      if (location === 'cell') return { location, values: pick(values, cellOf) };
      if (edgeValues) return { location, ...restrictQuadratic(mesh, patchwork, values, edgeValues) };
      return { location, values: patchwork.interpolate(values, 1) };
    },
  };
}
