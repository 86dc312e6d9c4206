// The substitution kernel of the main example, against only reading the bytes of its factors.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { agree, median, ROOT, report, SCRATCH } from '../harness.js';

const BANDS = 8;
const OVERLAP = 1 / 16;
const LANES = 2;
const ROUNDS = 300;

/** The kernel is not part of the published interface, so it is bundled from the sources. */
async function importInternals() {
  const contents = `
    export { Heap, vectorKernels } from '@partita/kernels';
    export { analyse, Cholesky, fromTriplets } from '@partita/linalg';
    export { hexagonMesh } from '@partita/mesh';`;
  await build({
    stdin: { contents, resolveDir: ROOT },
    outdir: SCRATCH,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    format: 'esm',
    platform: 'node',
    splitting: true,
  });
  return import(pathToFileURL(join(SCRATCH, 'stdin.mjs')).href);
}

/** I + the graph Laplacian on the vertices between two abscissae: it has a subdomain's pattern, and maps ones to ones. */
function bandOf({ points, cells }, left, right, fromTriplets) {
  const vertices = [...Array(points.length / 2).keys()].filter(
    (vertex) => points[2 * vertex] >= left && points[2 * vertex] <= right,
  );
  const rowOf = new Map(vertices.map((vertex, row) => [vertex, row]));
  const triplets = { rows: [...rowOf.values()], columns: [...rowOf.values()], values: vertices.map(() => 1) };
  for (let corner = 0; corner < cells.length; corner++) {
    const [i, j] = [corner, corner % 3 === 2 ? corner - 2 : corner + 1].map((k) => rowOf.get(cells[k]));
    if (i === undefined || j === undefined) continue;
    triplets.rows.push(i, j, i, j);
    triplets.columns.push(i, j, j, i);
    triplets.values.push(1, 1, -1, -1);
  }
  return {
    matrix: fromTriplets(vertices.length, vertices.length, triplets),
    positions: Int32Array.from(vertices, (vertex) => LANES * vertex),
    coordinates: Float64Array.from(vertices.flatMap((vertex) => [points[2 * vertex], points[2 * vertex + 1]])),
  };
}

function millisecondsOf(actions) {
  const start = performance.now();
  for (const action of actions) action();
  return performance.now() - start;
}

export default async function run() {
  const { analyse, Cholesky, fromTriplets, Heap, hexagonMesh, vectorKernels } = await importInternals();
  const mesh = hexagonMesh(1, 128);
  const abscissae = mesh.points.filter((_, k) => k % 2 === 0).sort();
  const edge = (band) => abscissae[Math.floor((band * (abscissae.length - 1)) / BANDS)];
  const bands = Array.from({ length: BANDS }, (_, band) =>
    bandOf(mesh, edge(band) - OVERLAP / 2, edge(band + 1) + OVERLAP / 2, fromTriplets),
  );

  const heap = new Heap();
  const vector = heap.float64(LANES * abscissae.length).fill(1);
  const start = performance.now();
  const factors = bands.map(({ matrix, positions, coordinates }) => {
    const analysis = analyse(matrix, { coordinates, dimension: 2 });
    const cholesky = new Cholesky(analysis, heap, LANES);
    cholesky.factor(matrix.values, matrix.values);
    const solve = cholesky.inPlaceSolver(positions);
    return { solve: () => solve(vector), bytes: 8 * LANES * analysis.factorEntries + analysis.below.byteLength };
  });
  report('analysis and factorization of all bands, cold, ms', performance.now() - start);
  report('factors, MB', factors.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6);

  // A solve reads its factor twice. A dot product reads an array in one stream, or its halves in two, which is faster.
  const { dot } = heap.load(vectorKernels);
  const arrays = factors.map(({ bytes }) => heap.float64(16 * Math.floor(bytes / 128)).fill(1));
  const twice = (read) => arrays.flatMap((array) => [() => read(array), () => read(array)]);
  const oneStream = twice(({ length, byteOffset }) => dot(length, byteOffset, byteOffset));
  const twoStreams = twice(({ length, byteOffset }) => dot(length / 2, byteOffset, byteOffset + 4 * length));
  const solves = factors.map(({ solve }) => solve);
  // Each contender runs twice in a row, so that the counted run finds the caches as it would in a time loop.
  const lap = (actions) => [millisecondsOf(actions), millisecondsOf(actions)][1];
  const laps = Array.from({ length: ROUNDS }, () => [solves, oneStream, twoStreams].map(lap));
  const [solving, streaming, streamingTwo] = [0, 1, 2].map((i) => median(laps.map((times) => times[i])));

  agree(
    'largest error',
    vector.reduce((error, value) => Math.max(error, Math.abs(value - 1)), 0),
    0,
    1e-9,
  );
  report('substitution with gather and scatter, ms', solving);
  report('reading the same bytes in one stream, ms', streaming);
  report('reading them in two streams at once, ms', streamingTwo);
  report('substitution against one stream', solving / streaming, { most: 1.5 });
  report('substitution against two streams', solving / streamingTwo, { most: 1.5 });
}
