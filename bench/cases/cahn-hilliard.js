// PFHub 1b, P1 on 200 x 200, 100 backward Euler steps of 0.2, whole process. Only Partita writes its results.
import { join } from 'node:path';
import { agree, PYTHON, ROOT, race, report, timePartita, timeProcess } from '../harness.js';

const [DIVISIONS, STEPS, STEP] = [200, 100, 0.2];
const FINAL_ENERGY = 210.534;
const PEER = [PYTHON, join(ROOT, 'bench/peers/cahn_hilliard_dolfinx.py'), ...[DIVISIONS, STEPS, STEP].map(String)];
const ONE_THREAD = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };

export default function run() {
  const changes = [`time.end=${STEPS * STEP}`, `time.step=${STEP}`, 'time.method=backward-euler'];
  const model = [join(ROOT, 'examples/pfhub-1b.yaml'), ...changes.flatMap((change) => ['--set', change])];
  const { Partita: ours, ...peers } = race(
    {
      Partita: () => timePartita('run', ...model),
      'DOLFINx, Newton with MUMPS, 1 rank': () => timeProcess(PEER[0], PEER.slice(1), ONE_THREAD),
      'DOLFINx, Newton with MUMPS, 2 ranks': () =>
        timeProcess('mpirun', ['--oversubscribe', '-n', '2', ...PEER], ONE_THREAD),
    },
    1,
  );
  const [best] = Object.values(peers).sort((a, b) => a.seconds - b.seconds);
  const { freeEnergy, mass } = ours.answer.quantities;
  agree('free energy', freeEnergy, FINAL_ENERGY, 5e-4);
  agree("the peer's free energy", best.answer.freeEnergy, FINAL_ENERGY, 5e-4);
  agree('mass', mass, best.answer.mass, 1e-10 * mass);
  report('times faster than DOLFINx', best.seconds / ours.seconds, { least: 10 });
}
