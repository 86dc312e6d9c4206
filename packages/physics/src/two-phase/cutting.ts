// The part of a simplex in which a function is positive. Points are barycentric coordinates in that simplex.

export type Level = (point: readonly number[]) => number;

/** What is told of the pieces of a simplex. */
export interface Pieces {
  /** A piece inside, by its centroid and its share of the measure. */
  inside?(centroid: number[], share: number): void;
  /** A facet of the contour, whose corners lie on it. */
  contour(corners: number[][]): void;
}

interface Corner {
  readonly point: number[];
  /** 1 inside, -1 outside, 0 on the contour. */
  readonly side: number;
}

/** By the dimension: these bisections shorten the edges four times in a plane, and twice in space. */
const BISECTIONS = [0, 0, 4, 3];
const ROOT_BISECTIONS = 30;

const between = (a: number[], b: number[], share: number): number[] => a.map((x, k) => x + share * (b[k] - x));

/** The share of the way from a point inside to one outside at which the level changes its sign. It may jump there. */
function crossing(inside: number[], outside: number[], level: Level): number {
  const point = [...inside];
  let share = 1 / 2;
  for (let i = 0, move = 1 / 4; i < ROOT_BISECTIONS; i++, move /= 2) {
    for (let k = 0; k < point.length; k++) point[k] = inside[k] + share * (outside[k] - inside[k]);
    share += level(point) > 0 ? move : -move;
  }
  return share;
}

/** Splits at crossings until no edge leads from inside to outside. */
function clip(corners: Corner[], share: number, level: Level, pieces: Pieces): void {
  const first = corners.findIndex(({ side }) => side > 0);
  if (first < 0) return;
  const last = corners.findIndex(({ side }) => side < 0);
  if (last >= 0) {
    const [from, to] = [corners[first].point, corners[last].point];
    const way = crossing(from, to, level);
    const cut = { point: between(from, to, way), side: 0 };
    clip(corners.with(last, cut), share * way, level, pieces);
    clip(corners.with(first, cut), share * (1 - way), level, pieces);
    return;
  }
  const mean = (_: number, k: number): number => corners.reduce((sum, { point }) => sum + point[k], 0) / corners.length;
  pieces.inside?.(corners[0].point.map(mean), share);
  const onContour = corners.filter(({ side }) => side === 0);
  if (onContour.length === corners.length - 1) pieces.contour(onContour.map(({ point }) => point));
}

/** Follows a curved contour through a simplex, which it first bisects in the order of Maubach (1995). */
export function cutSimplex(dimension: number, level: Level, pieces: Pieces): void {
  const cornerAt = (point: number[]): Corner => ({ point, side: level(point) > 0 ? 1 : -1 });
  const bisect = (corners: Corner[], depth: number): void => {
    if (depth === BISECTIONS[dimension]) {
      clip(corners, 2 ** -depth, level, pieces);
      return;
    }
    const end = dimension - (depth % dimension);
    const middle = cornerAt(between(corners[0].point, corners[end].point, 1 / 2));
    bisect(corners.with(end, middle), depth + 1);
    bisect(corners.slice(1).toSpliced(end, 0, middle), depth + 1);
  };
  const origin = new Array<number>(dimension + 1).fill(0);
  bisect(
    origin.map((_, k) => cornerAt(origin.with(k, 1))),
    0,
  );
}
