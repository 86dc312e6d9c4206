// Benchmark 2D-3 of Schäfer and Turek, whole process, on one mesh and with one step. Both take the forces in every step.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { agree, PYTHON, ROOT, race, report, SCRATCH, timePartita, timeProcess } from '../harness.js';

const [STEP, END] = [1 / 1600, 8];
/** A span that fills the peer's cache of compiled forms, and shows on how many ranks it steps faster. */
const TRIAL = 0.5;
const ROUNDS = 2;
const MODEL = join(ROOT, 'examples/cylinder.yaml');
const [MESH, OUT] = [join(SCRATCH, 'cylinder.vtu'), join(SCRATCH, 'cylinder')];
const PEER = [PYTHON, join(ROOT, 'bench/peers/cylinder_dolfinx.py'), MESH, String(STEP)];
const ONE_THREAD = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
const CHANGES = [
  'parameters.speed=1',
  'boundary.left.inflow=6*sin(pi*t/8)*y*(height - y)/height^2',
  `time={ end: ${END}, step: ${STEP} }`,
  'output={ history: steps, pictures: none }',
];

function timePeer(ranks, end) {
  const [command, ...args] = [
    ...(ranks > 1 ? ['mpirun', '--oversubscribe', '-n', String(ranks)] : []),
    ...PEER,
    String(end),
  ];
  return timeProcess(command, args, ONE_THREAD);
}

function largest(name) {
  const [head, ...rows] = readFileSync(join(OUT, 'history.csv'), 'utf8').trim().split('\n');
  const column = head.split(',').indexOf(name);
  return Math.max(...rows.map((row) => Number(row.split(',')[column])));
}

export default function run() {
  timePartita('mesh', MODEL, '--out', MESH);
  const [alone, together] = [1, 2].map((ranks) => timePeer(ranks, TRIAL).answer.stepping);
  const [ranks, peer] =
    alone <= together ? [1, 'DOLFINx, pressure correction, 1 rank'] : [2, 'DOLFINx, pressure correction, 2 ranks'];
  report("DOLFINx's gain from a second rank", alone / together);
  const { Partita: ours, [peer]: best } = race(
    {
      Partita: () =>
        timePartita('run', MODEL, '--out', OUT, '--overwrite', ...CHANGES.flatMap((change) => ['--set', change])),
      [peer]: () => timePeer(ranks, END),
    },
    ROUNDS,
    { warm: true },
  );
  agree('largest drag', largest('drag'), best.answer.drag, 1e-3);
  agree('largest lift', largest('lift'), best.answer.lift, 2e-3);
  agree('final pressure drop', ours.answer.quantities.pressureDrop, best.answer.pressureDrop, 2e-4);
  agree('largest drag, and that of John (2004)', largest('drag'), 2.950921575, 0.01);
  report('times faster than DOLFINx', best.seconds / ours.seconds, { least: 2 });
}
