/** A vector at each point of a grid, by rows: NaN where there is none. */
export interface VectorGrid {
  readonly columns: number;
  readonly rows: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** A line ends when it comes nearer to another than this share of the spacing. */
const NEAREST = 0.5;
/** Flow that is slower than this share of the fastest is taken for noise. */
const SLOWEST = 1e-7;
const STEPS_PER_SPACING = 12;
/** Lines of fewer steps are clutter. */
const FEWEST_STEPS = 2.5 * STEPS_PER_SPACING;

/** The points of the lines so far, sorted into squares as wide as the spacing. */
class Trail {
  private readonly squares: number[][];
  private readonly perRow: number;

  constructor(
    { columns, rows }: VectorGrid,
    private readonly spacing: number,
  ) {
    this.perRow = Math.ceil(columns / spacing) + 2;
    this.squares = Array.from({ length: this.perRow * (Math.ceil(rows / spacing) + 2) }, () => []);
  }

  private squareOf(x: number, y: number): number {
    return (Math.floor(y / this.spacing) + 1) * this.perRow + Math.floor(x / this.spacing) + 1;
  }

  /** Points that follow each other on a line have consecutive stamps. */
  add(x: number, y: number, stamp: number): void {
    this.squares[this.squareOf(x, y)].push(x, y, stamp);
  }

  /** Takes back a point that is among the latest added. */
  remove(x: number, y: number): void {
    this.squares[this.squareOf(x, y)].length -= 3;
  }

  /** Whether a point is within `distance`, apart from those just behind on the same line. */
  isNear(x: number, y: number, distance: number, stamp: number): boolean {
    const middle = this.squareOf(x, y);
    for (let k = 0; k < 9; k++) {
      const points = this.squares[middle + (Math.floor(k / 3) - 1) * this.perRow + (k % 3) - 1];
      for (let i = 0; i < points.length; i += 3) {
        if (Math.abs(points[i + 2] - stamp) <= STEPS_PER_SPACING) continue;
        if ((points[i] - x) ** 2 + (points[i + 1] - y) ** 2 < distance ** 2) return true;
      }
    }
    return false;
  }
}

/** The unit vector of the flow at a point, by bilinear interpolation. */
function directionAt(grid: VectorGrid, slowest: number, x: number, y: number): [number, number] | undefined {
  if (!(x >= 0 && y >= 0 && x < grid.columns - 1 && y < grid.rows - 1)) return undefined;
  const at = Math.floor(y) * grid.columns + Math.floor(x);
  const below = at + grid.columns;
  const [s, t] = [x % 1, y % 1];
  const blend = (values: Float64Array): number =>
    (1 - t) * ((1 - s) * values[at] + s * values[at + 1]) + t * ((1 - s) * values[below] + s * values[below + 1]);
  const [u, v] = [blend(grid.x), blend(grid.y)];
  const speed = Math.hypot(u, v);
  return speed > slowest ? [u / speed, v / speed] : undefined;
}

/** Evenly spaced streamlines (Jobard and Lefer, 1997), as x, y, x, y, ... along the flow, in the grid's indices. */
export function streamlines(grid: VectorGrid, fastest: number, spacing: number): number[][] {
  const step = spacing / STEPS_PER_SPACING;
  const trail = new Trail(grid, spacing);
  const direction = (x: number, y: number) => directionAt(grid, SLOWEST * fastest, x, y);
  const lines: number[][] = [];
  let firstStamp = 0;

  /** Follows the flow from a seed, or goes against it, by the midpoint rule. */
  const follow = (seed: number[], sign: number): { points: number[][]; isClosed: boolean } => {
    const points: number[][] = [];
    let [x, y] = seed;
    let hasLeft = false;
    for (let here = direction(x, y); here; ) {
      const midway = direction(x + (sign * step * here[0]) / 2, y + (sign * step * here[1]) / 2);
      if (!midway || midway[0] * here[0] + midway[1] * here[1] < 0.9) break;
      x += sign * step * midway[0];
      y += sign * step * midway[1];
      here = direction(x, y);
      const stamp = firstStamp + sign * (points.length + 1);
      const fromSeed = Math.hypot(x - seed[0], y - seed[1]);
      hasLeft ||= fromSeed > 1.1 * NEAREST * spacing;
      if (here && sign > 0 && hasLeft && fromSeed < 1.1 * NEAREST * spacing) {
        // A line that heads straight back to its seed is a closed one.
        const miss = Math.abs((seed[0] - x) * here[1] - (seed[1] - y) * here[0]);
        if (miss < 0.3 * fromSeed) return { points, isClosed: true };
      }
      if (!here || trail.isNear(x, y, NEAREST * spacing, stamp)) break;
      trail.add(x, y, stamp);
      points.push([x, y]);
    }
    return { points, isClosed: false };
  };

  const sow = (x: number, y: number): void => {
    firstStamp += 4 * grid.columns * grid.rows;
    if (!direction(x, y) || trail.isNear(x, y, 0.95 * spacing, firstStamp)) return;
    trail.add(x, y, firstStamp);
    const ahead = follow([x, y], 1);
    const behind = ahead.isClosed ? [] : follow([x, y], -1).points;
    const points = [...behind.reverse(), [x, y], ...ahead.points];
    if (points.length >= FEWEST_STEPS) lines.push([...points.flat(), ...(ahead.isClosed ? [x, y] : [])]);
    else for (const point of points) trail.remove(point[0], point[1]);
  };

  let grown = 0;
  const spread = (x: number, y: number): void => {
    for (sow(x, y); grown < lines.length; grown++) {
      const line = lines[grown];
      for (let i = 0; i + 3 < line.length; i += STEPS_PER_SPACING) {
        const [dx, dy] = [(line[i + 2] - line[i]) / step, (line[i + 3] - line[i + 1]) / step];
        for (const side of [spacing, -spacing]) sow(line[i] - side * dy, line[i + 1] + side * dx);
      }
    }
  };
  spread(grid.columns / 2, grid.rows / 2);
  for (let y = spacing / 2; y < grid.rows; y += spacing) {
    for (let x = spacing / 2; x < grid.columns; x += spacing) spread(x, y);
  }
  return lines;
}
