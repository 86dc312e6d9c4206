// node bench/predict-ranks.js prints the tables of docs/mpi.md. It measures work and messages on this machine, and
// predicts from them how a square of SIDE by SIDE vertices would scale. The networks are assumptions.
import { join } from 'node:path';
import { ROOT, timeProcess } from './harness.js';

const SIDE = 3000;
/** In cells. */
const OVERLAP = 8;
const RANKS = [1, 10, 100, 180, 400, 1000];
/** These run on this machine, however few cores it has. */
const FEW_RANKS = [1, 2, 4, 8, 16];
const NETWORKS = { InfiniBand: { latency: 2e-6, bandwidth: 10e9 }, Ethernet: { latency: 30e-6, bandwidth: 1e9 } };
/** As in packages/linalg: the unknowns for each coarse function. */
const UNKNOWNS_PER_PATCH = 5000 / 16;
const COARSE_SOLVES = 2;

/** What one rank of `count` solves in a step, and shares with its neighbours, in vertices. It has one subdomain of each colour. */
const SHARES = {
  bands(side, count) {
    const width = side / (2 * count);
    return { width, solved: 2 * side * (width + OVERLAP), shared: 2 * side * OVERLAP, neighbours: 1 };
  },
  squares(side, count) {
    const width = side / (2 * Math.sqrt(count));
    return { width, solved: 4 * (width + OVERLAP) ** 2, shared: 4 * (2 * width + OVERLAP) * OVERLAP, neighbours: 3 };
  },
};

function measure(ranks, what) {
  const program = [process.execPath, join(ROOT, 'bench/measure-ranks.js'), what, String(OVERLAP)];
  return timeProcess('mpirun', ['--oversubscribe', '-n', String(ranks), ...program]).answer;
}

function communication({ exchanges, reductions, bytesPerShared }, { shared, neighbours }, count, network, call) {
  if (count === 1) return 0;
  const { latency, bandwidth } = network;
  const waits = exchanges * (call + neighbours * latency) + reductions * (call + Math.ceil(Math.log2(count)) * latency);
  return waits + (bytesPerShared * shared) / bandwidth;
}

function splittingStep(layout, measured, count, network, call) {
  const share = SHARES[layout](SIDE, count);
  if (share.width < OVERLAP) return undefined;
  return measured.perVertex * share.solved + communication(measured, share, count, network, call);
}

/**
 * The longest way through the tree of ranks, up and down. Each level halves a rectangle of coarse unknowns. It solves
 * twice with its cut, and multiplies twice by the block between the cut and the rim, which all but the first level have.
 */
function coarseSolve(count, { latency, bandwidth }, { call, entry }) {
  let [long, short] = Array(2).fill(SIDE / Math.sqrt(UNKNOWNS_PER_PATCH));
  let seconds = 0;
  for (let level = 0; 2 ** level < count; level++) {
    const rim = level === 0 ? 0 : 2 * (long + short);
    seconds += 2 * (entry * short * (short + rim) + call + latency + (8 * (short + rim)) / bandwidth);
    [long, short] = [short, long / 2];
  }
  return seconds;
}

function schwarzIteration(measured, count, network, costs) {
  const share = { shared: (4 * SIDE) / Math.sqrt(count), neighbours: 8 };
  // On two ranks, the way through the tree is one exchange up and one down.
  const withNeighbours = { ...measured, exchanges: measured.exchanges - 2 * COARSE_SOLVES };
  return (
    (measured.perVertex * SIDE ** 2) / count +
    communication(withNeighbours, share, count, network, costs.call) +
    COARSE_SOLVES * coarseSolve(count, network, costs)
  );
}

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const digits = (value) => Number(value.toPrecision(2)).toLocaleString('en');
function heading(...cells) {
  console.log();
  row(...cells);
  console.log(`|${'---|'.repeat(cells.length)}`);
}

const { call, ...messages } = measure(2, 'messages');
const { entry, ...work } = measure(1, 'work');
const measured = Object.fromEntries(
  Object.entries(work).map(([name, perVertex]) => [name, { perVertex, ...messages[name] }]),
);
heading('measured', 'ns for each vertex solved', 'exchanges', 'reductions', 'bytes for each vertex shared');
for (const [name, { perVertex, exchanges, reductions, bytesPerShared }] of Object.entries(measured))
  row(name, ...[1e9 * perVertex, exchanges, reductions, bytesPerShared].map(digits));
console.log(`\nA call of the library costs at most ${digits(1e6 * call)} microseconds.`);
console.log(`An entry of a dense block costs ${digits(1e9 * entry)} ns.`);

heading('ranks', ...FEW_RANKS);
row('iterations', ...FEW_RANKS.map((count) => measure(count, 'iterations').iterations));

const columns = Object.keys(measured).flatMap((name) =>
  Object.entries(NETWORKS).map(([label, network]) => ({
    title: `${name}, ${label}`,
    seconds: (count) =>
      name === 'Schwarz'
        ? schwarzIteration(measured[name], count, network, { call, entry })
        : splittingStep(name, measured[name], count, network, call),
  })),
);
heading('ranks', ...columns.map(({ title }) => title));
for (const count of RANKS) {
  const cell = ({ seconds }) =>
    seconds(count) ? `${digits(1000 * seconds(count))} ms (${digits(seconds(1) / seconds(count))})` : 'too thin';
  row(count.toLocaleString('en'), ...columns.map(cell));
}
