// What every benchmark shares: whole-process timing, interleaved rounds, and the lines of the report.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
/** The system's own Python, which sees Debian's packages. */
export const PYTHON = execFileSync('sh', ['-c', 'command -pv python3'], { encoding: 'utf8' }).trim();
export const SCRATCH = mkdtempSync(join(tmpdir(), 'partita-bench-'));
process.on('exit', () => rmSync(SCRATCH, { recursive: true, force: true }));

const ENVIRONMENT = { ...process.env, OMPI_ALLOW_RUN_AS_ROOT: '1', OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1' };
// With extra certificates, every Node program would take twice as long to start.
delete ENVIRONMENT.NODE_EXTRA_CA_CERTS;

/** Runs a program in the scratch folder. `answer` is the JSON object at the end of its output, if there is one. */
export function timeProcess(command, args, environment = {}) {
  const usage = join(SCRATCH, 'usage');
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync('/usr/bin/time', ['-f', '%M', '-o', usage, command, ...args], {
    cwd: SCRATCH,
    env: { ...ENVIRONMENT, ...environment },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? stderr + stdout}`);
  const json = stdout.match(/^\{(?:.*\}|\n[\s\S]*^\})$/gm)?.at(-1);
  return { seconds, megabytes: Number(readFileSync(usage, 'utf8')) / 1024, answer: json && JSON.parse(json) };
}

/** Runs the `partita` command; `answer` is its summary. */
export function timePartita(...args) {
  rmSync(join(SCRATCH, 'results'), { recursive: true, force: true });
  return timeProcess(process.execPath, [join(ROOT, 'dist/cli.js'), ...args, '--json']);
}

/** The median seconds of a `step` of the main example with some changes, and the run's `unknowns` and `megabytes`. */
export function timeSteps(threads, ...changes) {
  const { answer, megabytes } = timeProcess(process.execPath, [
    join(ROOT, 'bench/measure-steps.js'),
    String(threads),
    ...changes,
  ]);
  return { ...answer, megabytes };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Runs the contenders in turn, round after round, so that a slow spell of the machine hits all alike. A first round
 * fills caches (the peers compile forms) and is not counted; it is left out if they are `warm`. Gives the medians, the
 * last answer and all runs of each.
 */
export function race(contenders, rounds = 5, { warm = false } = {}) {
  const entries = Object.entries(contenders);
  const laps = Array.from({ length: warm ? rounds : rounds + 1 }, () => entries.map(([, run]) => run())).slice(-rounds);
  return Object.fromEntries(
    entries.map(([name], i) => {
      const runs = laps.map((lap) => lap[i]);
      const [seconds, megabytes] = ['seconds', 'megabytes'].map((key) => median(runs.map((run) => run[key])));
      console.log(`  ${name.padEnd(44)} ${seconds.toFixed(3).padStart(9)} s ${megabytes.toFixed(0).padStart(7)} MB`);
      return [name, { seconds, megabytes, answer: runs.at(-1).answer, runs }];
    }),
  );
}

/** Prints a figure, beside its target if it has one: `{ least }` or `{ most }`. */
export function report(label, value, { least, most } = {}) {
  const met = value >= (least ?? -Infinity) && value <= (most ?? Infinity);
  const target = least === undefined ? (most === undefined ? '' : `at most ${most}`) : `at least ${least}`;
  console.log(
    `  ${label}: ${Number(value.toPrecision(3))}${target && ` (target ${target}: ${met ? 'met' : 'MISSED'})`}`,
  );
}

/** A time counts only if the answer is right. */
export function agree(label, value, expected, tolerance) {
  if (!(Math.abs(value - expected) <= tolerance))
    throw new Error(`${label}: ${value} is not within ${tolerance} of ${expected}`);
  console.log(`  ${label}: ${value} against ${expected}`);
}
