import { InputError } from '@partita/diagnostics';
import { type Path, type Piece, type Point2, polyline, type Shape } from '@partita/mesh';
import { checkCount, LIMITS } from '../limits.ts';

/** Ends that lie closer than this fraction of the drawing's extent are meant to meet. */
const JOINING_GAP = 1e-4;

export const distance = (a: Point2, b: Point2): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function checkPointCount(count: number): void {
  checkCount(count, LIMITS.outlinePoints, 'points in the outline');
}

/** What rings enclose: a ring within another is a hole, and one within a hole an island. */
export function fillRings(rings: readonly (readonly Point2[])[], name?: string): Shape {
  const paths = rings.map((ring) =>
    polyline(distance(ring[0], ring[ring.length - 1]) > 0 ? [...ring, ring[0]] : ring, name),
  );
  return { kind: 'fill', rule: 'evenodd', paths, region: name };
}

const endOf = ({ start, pieces }: Path): Point2 => pieces.at(-1)?.to ?? start;

function reversed(path: Path): Path {
  const pieces = path.pieces.map((piece, i): Piece => {
    const to = i > 0 ? path.pieces[i - 1].to : path.start;
    if (piece.kind === 'cubic') return { ...piece, to, controls: [piece.controls[1], piece.controls[0]] };
    return piece.kind === 'arc' ? { ...piece, to, angles: [piece.angles[1], piece.angles[0]] } : { ...piece, to };
  });
  return { ...path, start: endOf(path), pieces: pieces.reverse() };
}

function joiningGap(paths: readonly Path[]): number {
  const origin = paths[0].start;
  let extent = 0;
  for (const { pieces } of paths) for (const { to } of pieces) extent = Math.max(extent, distance(origin, to));
  if (extent === 0) throw new InputError('the outline has no extent');
  return JOINING_GAP * extent;
}

/** Joins paths end to end, as CAD programs export the sides of one outline. Each piece keeps its path's name. */
export function joinPaths(paths: readonly Path[]): { closed: Path[]; open: Path[] } {
  const result = { closed: [] as Path[], open: [] as Path[] };
  if (paths.length === 0) return result;
  const gap = joiningGap(paths);
  const keyOf = ([x, y]: Point2, dx = 0, dy = 0): string => `${Math.round(x / gap) + dx} ${Math.round(y / gap) + dy}`;
  const unused = new Set(paths);
  const byEnd = new Map<string, Path[]>();
  for (const path of paths) {
    if (distance(path.start, endOf(path)) === 0) continue;
    for (const key of [keyOf(path.start), keyOf(endOf(path))]) if (!byEnd.get(key)?.push(path)) byEnd.set(key, [path]);
  }
  /** Takes the unused path that has an end nearest to `point`, and lets it start there. */
  const takeFrom = (point: Point2): Path | undefined => {
    const miss = (path: Path): number => Math.min(distance(path.start, point), distance(endOf(path), point));
    const near = [-1, 0, 1].flatMap((dx) => [-1, 0, 1].flatMap((dy) => byEnd.get(keyOf(point, dx, dy)) ?? []));
    checkCount(near.length, 1000, 'lines that end at one point');
    const [best] = near.filter((path) => unused.has(path) && miss(path) <= gap).sort((a, b) => miss(a) - miss(b));
    if (!best) return undefined;
    unused.delete(best);
    return distance(best.start, point) === miss(best) ? best : reversed(best);
  };
  for (const first of unused) {
    unused.delete(first);
    const pieces: Piece[] = [];
    const chain = { start: first.start, pieces };
    for (let next: Path | undefined = first; next; ) {
      if (distance(endOf(chain), next.start) > 0)
        pieces.push({ kind: 'line', to: next.start, boundary: next.boundary });
      for (const piece of next.pieces) pieces.push({ ...piece, boundary: piece.boundary ?? next.boundary });
      next = distance(chain.start, endOf(chain)) > 0 ? takeFrom(endOf(chain)) : undefined;
    }
    (distance(chain.start, endOf(chain)) <= gap ? result.closed : result.open).push(chain);
  }
  return result;
}
