// The stepping of the main example on two MPI ranks against one. The difference of two runs leaves out the factorization.
import { join } from 'node:path';
import { agree, median, ROOT, report, timeProcess } from '../harness.js';

const MAIN_EXAMPLE = join(ROOT, 'examples/schnakenberg-hexagon.yaml');
const ROUNDS = 5;

/** Runs the example on ranks of one thread each, with no output but the last frame, and gives its summary. */
function runOnRanks(ranks, ...settings) {
  const changes = [...settings, 'output.every=', 'output.pictures=none'].flatMap((setting) => ['--set', setting]);
  const command = [join(ROOT, 'dist/cli.js'), 'run', MAIN_EXAMPLE, '--mpi', '--threads', '1', '--json', ...changes];
  const launch = ['--oversubscribe', '-n', String(ranks), process.execPath];
  return timeProcess('mpirun', [...launch, ...command, '--out', 'ranks', '--overwrite']).answer;
}

/** The seconds and the traffic of one step, from runs of `steps` and of three times as many. */
function oneStep(ranks, steps) {
  const [short, long] = [steps, 3 * steps].map((count) => runOnRanks(ranks, `time.end=${count}/400`));
  const perStep = (read) => (read(long) - read(short)) / (2 * steps);
  const traffic = Object.keys(long.traffic).map((key) => [key, perStep((summary) => summary.traffic[key])]);
  return { seconds: perStep((summary) => summary.seconds.solve), ...Object.fromEntries(traffic), summary: long };
}

export default function run() {
  const laps = Array.from({ length: ROUNDS }, () => [1, 2].map((ranks) => oneStep(ranks, 200)));
  const [one, two] = [0, 1].map((i) => median(laps.map((lap) => lap[i].seconds)));
  const [alone, shared] = laps[0];
  agree('max u on two ranks', shared.summary.fields.u.max, alone.summary.fields.u.max, 1e-12);
  report('a step on one rank, ms', 1000 * one);
  report('a step on two ranks, ms', 1000 * two);
  report('kB that a rank sends in a step', shared.bytes / 1000);
  report('stepping, 2 ranks against 1', one / two, { least: 1.6 });
}
