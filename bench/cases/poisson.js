// P1 Poisson on 1000 x 1000 to 1e-8, whole process. Partita also writes its results; the peer is spared that.
import { join } from 'node:path';
import { agree, PYTHON, ROOT, race, report, timePartita, timeProcess } from '../harness.js';

const DIVISIONS = 1000;
const PEER = [PYTHON, join(ROOT, 'bench/peers/poisson_dolfinx.py'), String(DIVISIONS)];
const ONE_THREAD = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };

export default function run() {
  const model = [join(ROOT, 'examples/poisson.yaml'), '--set', `domain.divisions=${DIVISIONS}`];
  const { Partita: ours, ...peers } = race(
    {
      Partita: () => timePartita('run', ...model),
      'DOLFINx, CG with BoomerAMG, 1 rank': () => timeProcess(PEER[0], PEER.slice(1), ONE_THREAD),
      'DOLFINx, CG with BoomerAMG, 2 ranks': () =>
        timeProcess('mpirun', ['--oversubscribe', '-n', '2', ...PEER], ONE_THREAD),
    },
    3,
  );
  const [best] = Object.values(peers).sort((a, b) => a.seconds - b.seconds);
  for (const key of ['max', 'integral']) agree(`${key} of u`, ours.answer.fields.u[key], best.answer[key], 1e-9);
  report('times faster than DOLFINx', best.seconds / ours.seconds, { least: 2 });
  report('megabytes', ours.megabytes, { most: 700 });
}
