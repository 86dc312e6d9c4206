// Runs under mpirun for predict-ranks.js, and prints what it measures as JSON: work on one rank, messages on two,
// and iterations on any number. Times are the least of many, which other programs on the machine hardly change.
import { join } from 'node:path';
import { loadModel, simulate } from '../dist/model.js';
import { ROOT } from './harness.js';

const [what, overlap] = [process.argv[2], Number(process.argv[3])];
/** In cells. The factors of the large square are far larger than the caches. */
const [LARGE, MEDIUM, SMALL, TINY] = [384, 256, 96, 16];

let leads = false;

/** Runs an example on a square. `marks` has the seconds on the clock and on the processor after each step. */
async function run(example, side, ...settings) {
  const square = `domain={ shape: rectangle, x: [0, 2], y: [0, 2], divisions: [${side}, ${side}] }`;
  const model = loadModel(join(ROOT, `examples/${example}.yaml`), [square, 'output={}', ...settings]);
  const marks = [];
  const onStep = () => marks.push({ clock: performance.now() / 1e3, processor: process.cpuUsage().user / 1e6 });
  const summary = await simulate(model, { mpi: true, threads: 1, onStep });
  leads = marks.length > 0;
  return { ...summary, marks };
}

function split(layout, blocks, side, steps) {
  const decomposition = `decomposition={ layout: ${layout}, blocks: ${blocks}, overlap: ${(2 * overlap) / side} }`;
  return run('schnakenberg-hexagon', side, decomposition, `time={ end: ${steps}e-4, step: 1e-4 }`);
}

/** One solve of Poisson's equation in each step, with the same matrix: the step is so long that it has no say. */
function iterate(side, steps) {
  const residual = 'residual.cells=dt(u)*v + dot(grad(u), grad(v)) - sin(t + x)*v';
  const time = `time={ end: ${100 * steps}, step: 100, method: backward-euler }`;
  return run('poisson', side, residual, time);
}

/** The least seconds for each step, over any run of `span` steps. */
function quickest({ marks }, kind, span) {
  return Math.min(...marks.slice(span).map((mark, i) => (mark[kind] - marks[i][kind]) / span));
}

/** What the longer of two runs sends more, for each of its further `units`, if two ranks share so many vertices. */
function traffic(short, long, units, shared) {
  const more = (key) => (long.traffic[key] - short.traffic[key]) / (units(long) - units(short));
  return { exchanges: more('exchanges'), reductions: more('reductions'), bytesPerShared: more('bytes') / shared };
}

const iterations = ({ solver }) => solver.linearIterations;

/** The seconds for each entry of a product with a dense block in compressed rows, as a cut of the coarse problem has. */
function denseEntry(size = 200) {
  const columns = new Int32Array(size * size).map((_, k) => k % size);
  const [values, x, out] = [size * size, size, size].map((length) => new Float64Array(length).fill(1));
  const product = () => {
    const start = performance.now();
    for (let row = 0; row < size; row++) {
      let sum = 0;
      for (let k = row * size; k < (row + 1) * size; k++) sum += values[k] * x[columns[k]];
      out[row] -= sum;
    }
    return (performance.now() - start) / 1e3;
  };
  return Math.min(...Array.from({ length: 500 }, product)) / size ** 2;
}

async function measureWork() {
  const perVertex = async (layout, blocks, solved) =>
    quickest(await split(layout, blocks, LARGE, 60), 'processor', 10) / solved;
  const solves = await iterate(LARGE, 3);
  return {
    bands: await perVertex('bands', 8, LARGE * (LARGE + 7 * overlap)),
    squares: await perVertex('squares', 4, (LARGE + 3 * overlap) ** 2),
    Schwarz: quickest(solves, 'processor', 1) / (iterations(solves) / solves.steps) / LARGE ** 2,
    entry: denseEntry(),
  };
}

async function measureMessages() {
  const splitting = async (layout) => {
    const [short, long] = [await split(layout, 4, SMALL, 33), await split(layout, 4, SMALL, 63)];
    return traffic(short, long, ({ steps }) => steps, SMALL * overlap);
  };
  const [bands, squares] = [await splitting('bands'), await splitting('squares')];
  // On a tiny mesh, a step is little else than its calls of the library.
  const tiny = await run('schnakenberg-hexagon', TINY, 'decomposition.blocks=4', 'time={ end: 0.04, step: 1e-4 }');
  return {
    bands,
    squares,
    Schwarz: traffic(await iterate(SMALL, 1), await iterate(SMALL, 2), iterations, SMALL),
    call: leads && quickest(tiny, 'clock', 1) / (bands.exchanges + bands.reductions),
  };
}

async function measureIterations() {
  return { iterations: iterations(await run('poisson', MEDIUM)) };
}

const measured = await { work: measureWork, messages: measureMessages, iterations: measureIterations }[what]();
if (leads) console.log(JSON.stringify(measured));
