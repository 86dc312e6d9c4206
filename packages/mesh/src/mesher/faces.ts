import type { Segment } from './drawing.ts';
import { type Triangulation, triangleOf } from './triangulation.ts';

/** A part of the plane that no segment divides. */
export interface Face {
  /** How often the rim of each owner winds around the face, where that is not zero. */
  readonly windings: ReadonlyMap<number, number>;
  /** The half-edges of the segments around it. */
  readonly rim: number[];
}

function windingsAcross(windings: Face['windings'], { owners }: Segment, toLeft: boolean): Face['windings'] {
  const result = new Map(windings);
  for (const owner of owners) {
    const winding = (result.get(Math.abs(owner)) ?? 0) + (owner > 0 === toLeft ? 1 : -1);
    if (winding === 0) result.delete(Math.abs(owner));
    else result.set(Math.abs(owner), winding);
  }
  return result;
}

/** Finds the faces of a framed triangulation, and makes each triangle's zone its face. Face 0 is the outside. */
export function findFaces(mesh: Triangulation): Face[] {
  const { corners, twins, walls, zones, segments } = mesh;
  const faces: Face[] = [];
  const queue = new Int32Array(mesh.triangleCount);
  const flood = (first: number, windings: Face['windings']): void => {
    const rim: number[] = [];
    const face = faces.push({ windings, rim }) - 1;
    zones[first] = face;
    queue[0] = first;
    for (let head = 0, tail = 1; head < tail; head++) {
      for (let edge = 3 * queue[head]; edge < 3 * queue[head] + 3; edge++) {
        if (walls[edge] >= 0) rim.push(edge);
        else if (twins[edge] >= 0 && zones[triangleOf(twins[edge])] < 0) {
          queue[tail] = triangleOf(twins[edge]);
          zones[queue[tail++]] = face;
        }
      }
    }
  };
  zones.fill(-1);
  flood(triangleOf(mesh.leaving[mesh.pointCount - 1]), new Map());
  for (const { windings, rim } of faces) {
    for (const edge of rim) {
      const beyond = triangleOf(twins[edge]);
      const segment = segments[walls[edge]];
      if (zones[beyond] < 0) flood(beyond, windingsAcross(windings, segment, corners[edge] === segment.b));
    }
  }
  return faces;
}
