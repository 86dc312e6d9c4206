// The main example as a whole process, beside DOLFINx and FreeFEM. The peers do not split, and factor once.
import { join } from 'node:path';
import { loadModel, simulate } from '../../dist/model.js';
import { agree, median, PYTHON, ROOT, race, report, timePartita, timeProcess, timeSteps } from '../harness.js';

const MODEL = join(ROOT, 'examples/schnakenberg-hexagon.yaml');
const STEPS = 400;
/** The peers' substitutions are serial; idle BLAS threads would only slow them down. */
const SERIAL = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };

function runMain(threads, ...changes) {
  const sets = ['output.every=', ...changes].flatMap((change) => ['--set', change]);
  return timePartita('run', MODEL, '--threads', String(threads), ...sets);
}

/** The fewest steps, in tens, with which the default layout is as accurate at t = 1/2 as the peers' unsplit steps. */
async function stepsForEqualError() {
  const solve = async (steps, layout) => {
    const changes = ['output.every=', 'time.end=0.5', `time.step=1/${steps}`, `decomposition.layout=${layout}`];
    return (await simulate(loadModel(MODEL, changes))).solution.fields[0].values;
  };
  const reference = await solve(6400, 'none');
  const error = (u) => Math.sqrt(u.reduce((sum, value, i) => sum + (value - reference[i]) ** 2, 0) / u.length);
  const unsplit = error(await solve(STEPS, 'none'));
  report('RMS time error of u, unsplit', unsplit);
  for (let steps = STEPS; ; steps += 10) {
    const split = error(await solve(steps, 'bands'));
    if (steps === STEPS || split <= unsplit) report(`RMS time error of u, bands, ${steps} steps`, split);
    if (split <= unsplit) return steps;
  }
}

export default async function run() {
  const steps = await stepsForEqualError();
  const dolfinx = (solver) => () =>
    timeProcess(PYTHON, [join(ROOT, 'bench/peers/schnakenberg_dolfinx.py'), solver], SERIAL);
  const peers = {
    'DOLFINx, PETSc Cholesky': dolfinx('petsc'),
    'DOLFINx, CHOLMOD': dolfinx('cholmod'),
    'FreeFEM, CHOLMOD': () =>
      timeProcess('FreeFem++-nw', ['-v', '0', join(ROOT, 'bench/peers/schnakenberg.edp')], SERIAL),
  };
  const results = race({
    Partita: () => runMain(2),
    'Partita, 1 thread': () => runMain(1),
    'Partita, at equal time error': () => runMain(2, `time.step=1/${steps}`),
    'Partita, unsplit': () => runMain(2, 'decomposition.layout=none'),
    ...peers,
  });

  const unsplit = results['Partita, unsplit'].answer.fields.u;
  for (const name of Object.keys(peers)) {
    for (const end of ['min', 'max']) agree(`${end} u, ${name}`, results[name].answer[end], unsplit[end], 1e-7);
  }
  agree('max u, split', results.Partita.answer.fields.u.max, unsplit.max, 1e-2);
  const fastest = Math.min(...Object.keys(peers).map((name) => results[name].seconds));
  const stepping = (name) => median(results[name].runs.map(({ answer }) => answer.seconds.solve));
  report('speed against the fastest peer', fastest / results.Partita.seconds, { least: 5 });
  report('the same at equal time error', fastest / results['Partita, at equal time error'].seconds);
  report('stepping, 2 threads against 1', stepping('Partita, 1 thread') / stepping('Partita'), { least: 1.8 });
  const laps = Array.from({ length: 5 }, () => timeSteps(1).step / timeSteps(2).step);
  report('the same for the median step, which leaves out the factorization', median(laps));
  report('peak memory in MB', results.Partita.megabytes, { most: 350 });
}
