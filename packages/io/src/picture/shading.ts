import { type Coverage, WEIGHT_UNIT } from './coverage.ts';

/** A vertex is on a crease if a triangle's normal is further from the mean normal than this cosine. */
const SMOOTH_COSINE = 0.85;
/** Towards the lamp, in the axes of the screen (right, down, away): above the viewer's left shoulder. */
const LAMP = [-0.3, -0.6, -0.74];
/** Between the lamp and the viewer: the normal that gleams. */
const HALFWAY = [-0.16, -0.32, -0.934];
/** A jump in light between neighbouring samples that marks a crease. */
const CREASE = 0.03;
const OUTLINE_LIGHT = 0.62;

/** Writes the unit normal of a triangle that faces the viewer. Files orient their surfaces either way, or not at all. */
function facingNormal(screen: Float64Array, triangles: Int32Array, triangle: number, normal: Float64Array): void {
  const a = 3 * triangles[3 * triangle];
  const b = 3 * triangles[3 * triangle + 1];
  const c = 3 * triangles[3 * triangle + 2];
  for (let axis = 0; axis < 3; axis++) {
    const i = (axis + 1) % 3;
    const j = (axis + 2) % 3;
    normal[axis] =
      (screen[b + i] - screen[a + i]) * (screen[c + j] - screen[a + j]) -
      (screen[b + j] - screen[a + j]) * (screen[c + i] - screen[a + i]);
  }
  const length = Math.sqrt(dot(normal, normal, 0)) || 1;
  const scale = (normal[2] > 0 ? -1 : 1) / length;
  for (let axis = 0; axis < 3; axis++) normal[axis] *= scale;
}

function dot(u: ArrayLike<number>, list: Float64Array, at: number): number {
  return u[0] * list[at] + u[1] * list[at + 1] + u[2] * list[at + 2];
}

/** The mean normal at each vertex, of either sign; zero on a crease. */
function smoothNormals(screen: Float64Array, triangles: Int32Array): Float64Array {
  const normals = new Float64Array(screen.length);
  const normal = new Float64Array(3);
  for (let at = 0; at < triangles.length; at++) {
    if (at % 3 === 0) facingNormal(screen, triangles, at / 3, normal);
    const vertex = 3 * triangles[at];
    const sign = dot(normal, normals, vertex) < 0 ? -1 : 1;
    for (let axis = 0; axis < 3; axis++) normals[vertex + axis] += sign * normal[axis];
  }
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2) || 1;
    for (let axis = 0; axis < 3; axis++) normals[at + axis] /= length;
  }
  for (let at = 0; at < triangles.length; at++) {
    if (at % 3 === 0) facingNormal(screen, triangles, at / 3, normal);
    const vertex = 3 * triangles[at];
    if (Math.abs(dot(normal, normals, vertex)) < SMOOTH_COSINE * dot(normal, normal, 0)) {
      normals.fill(0, vertex, vertex + 3);
    }
  }
  return normals;
}

/** Darkens the samples on silhouettes and creases. */
function addOutlines(light: Float32Array, { columns, rows, owners }: Coverage, depths: Float32Array): Float32Array {
  const outlined = light.slice();
  const cliff = Math.max(columns, rows) / 40;
  const compare = (at: number, other: number): void => {
    if (Math.abs(light[at] - light[other]) < CREASE && Math.abs(depths[at] - depths[other]) < cliff) return;
    outlined[at] = OUTLINE_LIGHT * light[at];
    outlined[other] = OUTLINE_LIGHT * light[other];
  };
  for (let at = columns; at < light.length; at++) {
    if (owners[at] !== owners[at - 1]) compare(at, at - 1);
    if (owners[at] !== owners[at - columns]) compare(at, at - columns);
  }
  return outlined;
}

/**
 * The light on each sample: under 1 it darkens, over 1 it adds white. Shadows stay mild, so that colours can still be
 * read off the bar.
 */
export function shade(screen: Float64Array, triangles: Int32Array, coverage: Coverage): Float32Array {
  const { owners, weights, depths } = coverage;
  const normals = smoothNormals(screen, triangles);
  const light = new Float32Array(owners.length);
  const face = new Float64Array(3);
  // For each corner of the current triangle, its normal's products with the lamp and with the halfway vector.
  const lit = new Float64Array(3);
  const gleaming = new Float64Array(3);
  for (let at = 0, current = 0; at < owners.length; at++) {
    if (owners[at] === 0) continue;
    if (owners[at] !== current) {
      current = owners[at];
      facingNormal(screen, triangles, current - 1, face);
      for (let k = 0; k < 3; k++) {
        const vertex = 3 * triangles[3 * (current - 1) + k];
        const sign = Math.sign(dot(face, normals, vertex));
        lit[k] = sign === 0 ? dot(LAMP, face, 0) : sign * dot(LAMP, normals, vertex);
        gleaming[k] = sign === 0 ? dot(HALFWAY, face, 0) : sign * dot(HALFWAY, normals, vertex);
      }
    }
    const second = WEIGHT_UNIT * weights[2 * at];
    const third = WEIGHT_UNIT * weights[2 * at + 1];
    const first = 1 - second - third;
    let gleam = first * gleaming[0] + second * gleaming[1] + third * gleaming[2];
    for (let k = 0; k < 5; k++) gleam *= gleam;
    light[at] = 0.72 + 0.31 * (first * lit[0] + second * lit[1] + third * lit[2]) + 0.15 * gleam;
  }
  return depths ? addOutlines(light, coverage, depths) : light;
}
