// Matrices of linear elements on a mesh, for the solvers' tests and benchmarks.

/** The gradients of a simplex's barycentric coordinates, and its measure. */
function geometry(corners) {
  const edges = corners.slice(1).map((corner) => corner.map((value, axis) => value - corners[0][axis]));
  const [a, b, c] = edges;
  const cross = (u, v) => [0, 1, 2].map((i) => u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]);
  const normals = c
    ? [cross(b, c), cross(c, a), cross(a, b)]
    : [
        [b[1], -b[0]],
        [-a[1], a[0]],
      ];
  const determinant = dot(a, normals[0]);
  const gradients = normals.map((normal) => normal.map((value) => value / determinant));
  gradients.unshift(a.map((_, axis) => -gradients.reduce((sum, gradient) => sum + gradient[axis], 0)));
  return { gradients, measure: Math.abs(determinant) / (c ? 6 : 2) };
}

export function dot(u, v) {
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += u[i] * v[i];
  return sum;
}

/**
 * The matrix with `width` unknowns on each vertex, and its hints. `integrand(centre)` gives the mean over that cell for
 * test and trial gradients, their components, and the mean product of the two functions.
 */
function assemble({ points, cells, spaceDimension: dimension }, width, integrand, isFixed = () => false) {
  const size = (points.length / dimension) * width;
  const point = (vertex) => Array.from(points.subarray(vertex * dimension, (vertex + 1) * dimension));
  const fixed = Uint8Array.from({ length: size }, (_, i) => isFixed(...point(Math.floor(i / width))));
  const rows = Array.from(fixed, (isSet, i) => ({ columns: [i], values: [isSet] }));
  for (let start = 0; start < cells.length; start += dimension + 1) {
    const vertices = Array.from(cells.subarray(start, start + dimension + 1));
    const corners = vertices.map(point);
    const { gradients, measure } = geometry(corners);
    const mean = integrand(
      ...corners[0].map((_, axis) => corners.reduce((sum, at) => sum + at[axis], 0) / corners.length),
    );
    for (let i = 0; i < vertices.length * width; i++) {
      for (let j = 0; j < vertices.length * width; j++) {
        const [test, trial] = [Math.floor(i / width), Math.floor(j / width)];
        const [row, column] = [vertices[test] * width + (i % width), vertices[trial] * width + (j % width)];
        if (fixed[row] || fixed[column]) continue;
        const product = (test === trial ? 2 : 1) / (dimension + 1) / (dimension + 2);
        const { columns, values } = rows[row];
        const place = columns.includes(column) ? columns.indexOf(column) : columns.push(column) - 1;
        values[place] =
          (values[place] ?? 0) + measure * mean(gradients[test], gradients[trial], product, i % width, j % width);
      }
    }
  }
  const rowStarts = new Int32Array(size + 1);
  for (let i = 0; i < size; i++) rowStarts[i + 1] = rowStarts[i] + rows[i].columns.length;
  const [columns, values] = [new Int32Array(rowStarts[size]), new Float64Array(rowStarts[size])];
  rows.forEach((row, i) => {
    const sorted = row.columns.toSorted((a, b) => a - b);
    columns.set(sorted, rowStarts[i]);
    values.set(
      sorted.map((column) => row.values[row.columns.indexOf(column)]),
      rowStarts[i],
    );
  });
  const coordinates = new Float64Array(size * dimension).map(
    (_, k) => points[Math.floor(k / dimension / width) * dimension + (k % dimension)],
  );
  return {
    matrix: { rowCount: size, columnCount: size, rowStarts, columns, values },
    hints: { coordinates, dimension, ...(width > 1 && { components: new Int32Array(size).map((_, i) => i % width) }) },
    /** A smooth load with some noise, and zero where the value is prescribed. */
    rhs: Float64Array.from(fixed, (isSet, i) => (isSet ? 0 : 1 + Math.sin(i * i))),
  };
}

const onLeft = (x) => x < 1e-12;
export const onRim = (...position) => position.some((x) => x < 1e-12 || x > 1 - 1e-12);

/** -div(diffusion grad u) + velocity . grad u + mass u */
export function scalarProblem(mesh, { diffusion = () => 1, velocity, mass = 0, isFixed } = {}) {
  const integrand = (...centre) => {
    const [k, flow] = [diffusion(...centre), velocity?.(...centre)];
    return (test, trial, product) =>
      k * dot(test, trial) + mass * product + (flow ? dot(flow, trial) / (centre.length + 1) : 0);
  };
  return assemble(mesh, 1, integrand, isFixed);
}

/** Linear elasticity with Poisson's ratio 0.3, clamped on the left. */
export function elasticProblem(mesh) {
  const stress = (test, trial, _, a, b) =>
    1.5 * test[a] * trial[b] + test[b] * trial[a] + (a === b ? dot(test, trial) : 0);
  return assemble(mesh, mesh.spaceDimension, () => stress, onLeft);
}

export function multiply({ rowCount, rowStarts, columns, values }, x) {
  return new Float64Array(rowCount).map((_, row) => {
    let sum = 0;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) sum += values[k] * x[columns[k]];
    return sum;
  });
}

/** The norm of b - A x relative to that of b. */
export function relativeResidual(matrix, x, b) {
  const residual = multiply(matrix, x).map((value, i) => b[i] - value);
  return Math.sqrt(dot(residual, residual) / dot(b, b));
}

/** A diffusion of a million on islands that the mesh does not follow, and of one around them. */
export const islands = (x, y) => (Math.sin(23 * x) * Math.sin(19 * y) > 0.3 ? 1e6 : 1);
