/** Which triangle shows at each sample of a picture, and where in it. It serves every field and frame of a mesh. */
export interface Coverage {
  readonly columns: number;
  readonly rows: number;
  /** The triangle plus one; 0 where there is none. */
  readonly owners: Int32Array;
  /** The barycentric weights of that triangle's second and third corner, in units of `WEIGHT_UNIT`. */
  readonly weights: Uint16Array;
  /** In a view of space, the distance behind the screen. */
  readonly depths?: Float32Array;
}

/** Whether the point of a triangle with these weights is cut away. */
export type Cutter = (triangle: number, second: number, third: number) => boolean;

export const WEIGHT_UNIT = 2 ** -15;

/** Triangles grow by this share, so that rounding opens no cracks between them. */
const SLACK = 1e-7;

/**
 * Rasterises triangles. `screen` holds x, y and, if `dimension` is 3, the depth of each vertex; sample (i, j) lies at
 * x = i, y = j.
 */
export function rasterise(
  screen: Float64Array,
  dimension: number,
  triangles: Int32Array,
  { columns, rows }: Pick<Coverage, 'columns' | 'rows'>,
  isCut?: Cutter,
): Coverage {
  const owners = new Int32Array(columns * rows);
  const weights = new Uint16Array(2 * columns * rows);
  const depths = dimension === 3 ? new Float32Array(columns * rows).fill(Infinity) : undefined;
  for (let triangle = 0; 3 * triangle < triangles.length; triangle++) {
    const a = dimension * triangles[3 * triangle];
    const b = dimension * triangles[3 * triangle + 1];
    const c = dimension * triangles[3 * triangle + 2];
    const x = screen[a];
    const y = screen[a + 1];
    const top = Math.max(0, Math.ceil(Math.min(y, screen[b + 1], screen[c + 1])));
    const bottom = Math.min(rows - 1, Math.max(y, screen[b + 1], screen[c + 1]));
    if (top > bottom) continue;
    const left = Math.max(0, Math.ceil(Math.min(x, screen[b], screen[c])));
    const right = Math.min(columns - 1, Math.max(x, screen[b], screen[c]));
    const inverse = 1 / ((screen[b] - x) * (screen[c + 1] - y) - (screen[c] - x) * (screen[b + 1] - y));
    const secondByX = (screen[c + 1] - y) * inverse;
    const secondByY = (x - screen[c]) * inverse;
    const thirdByX = (y - screen[b + 1]) * inverse;
    const thirdByY = (screen[b] - x) * inverse;
    for (let row = top | 0; row <= bottom; row++) {
      for (let column = left | 0; column <= right; column++) {
        const second = secondByX * (column - x) + secondByY * (row - y);
        const third = thirdByX * (column - x) + thirdByY * (row - y);
        if (!(second >= -SLACK && third >= -SLACK && second + third <= 1 + SLACK)) continue;
        const at = row * columns + column;
        if (depths) {
          const depth =
            screen[a + 2] + second * (screen[b + 2] - screen[a + 2]) + third * (screen[c + 2] - screen[a + 2]);
          if (depth >= depths[at] || isCut?.(triangle, second, third)) continue;
          depths[at] = depth;
        }
        owners[at] = triangle + 1;
        weights[2 * at] = second / WEIGHT_UNIT + 0.5;
        weights[2 * at + 1] = third / WEIGHT_UNIT + 0.5;
      }
    }
  }
  return { columns, rows, owners, weights, depths };
}

/** A scalar on triangles. */
export interface TriangleValues {
  readonly location: 'vertex' | 'cell';
  readonly values: Float64Array;
  /** For a quadratic function, its values on each triangle's edges 01, 12 and 20. */
  readonly middles?: Float64Array;
}

/** Writes a scalar's values along one row of samples into `line`: NaN where there is no triangle. */
export function sampleRow(
  { columns, owners, weights }: Coverage,
  triangles: Int32Array,
  { location, values, middles }: TriangleValues,
  row: number,
  line: Float64Array,
): void {
  const isFlat = location === 'cell';
  for (let column = 0, at = row * columns; column < columns; column++, at++) {
    const triangle = owners[at] - 1;
    if (triangle < 0) line[column] = Number.NaN;
    else if (isFlat) line[column] = values[triangle];
    else {
      const a = values[triangles[3 * triangle]];
      const b = values[triangles[3 * triangle + 1]];
      const c = values[triangles[3 * triangle + 2]];
      const second = WEIGHT_UNIT * weights[2 * at];
      const third = WEIGHT_UNIT * weights[2 * at + 1];
      const first = 1 - second - third;
      line[column] = first * a + second * b + third * c;
      if (!middles) continue;
      line[column] +=
        4 * first * second * (middles[3 * triangle] - a / 2 - b / 2) +
        4 * second * third * (middles[3 * triangle + 1] - b / 2 - c / 2) +
        4 * third * first * (middles[3 * triangle + 2] - c / 2 - a / 2);
    }
  }
}
