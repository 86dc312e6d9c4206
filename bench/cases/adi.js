// One Douglas ADI step for the heat equation on 1000 x 1000, against the same step in NumPy with LAPACK's banded solver.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { agree, median, PYTHON, ROOT, race, report, timeProcess } from '../harness.js';

const [DIVISIONS, STEP, STEPS] = [1000, 1e-3, 200];

/** Runs the model, and prints the median time of a step with the answer, as the peer does. */
async function runPartita(threads) {
  const { simulate } = await import('../../dist/model.js');
  const model = {
    domain: { shape: 'rectangle', divisions: [DIVISIONS, DIVISIONS] },
    discretization: 'finite-difference',
    fields: { u: { diffusion: 1, initial: 'sin(pi*x)*y*(1 - y)*exp(y)', boundary: { all: { value: 0 } } } },
    time: { end: STEPS * STEP, step: STEP, method: 'douglas', damping: 0 },
  };
  const times = [];
  const { fields } = await simulate(model, { threads, onStep: () => void times.push(performance.now() / 1000) });
  console.log(JSON.stringify({ step: median(times.slice(1).map((time, i) => time - times[i])), ...fields.u }));
}

export default function run() {
  const partita = (...threads) => timeProcess(process.execPath, [fileURLToPath(import.meta.url), ...threads]);
  const results = race({
    Partita: () => partita(),
    'Partita, one thread': () => partita('1'),
    'NumPy and SciPy': () =>
      timeProcess(PYTHON, [join(ROOT, 'bench/peers/adi.py'), ...[DIVISIONS, STEP, STEPS].map(String)]),
  });
  const [ours, serial, peer] = Object.entries(results).map(([name, { runs, answer }]) => {
    const step = median(runs.map((lap) => lap.answer.step));
    report(`${name}: milliseconds for a step`, 1000 * step);
    return { ...answer, step };
  });
  for (const key of ['max', 'integral']) agree(key, ours[key], peer[key], 1e-12);
  report('times faster on one thread', peer.step / serial.step);
  report('times faster', peer.step / ours.step, { least: 5 });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await runPartita(Number(process.argv[2]) || undefined);
