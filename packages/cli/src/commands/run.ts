import { counted, formatNumber, PartitaError } from '@partita/diagnostics';
import { loadModel, type Result, simulate } from '@partita/model';
import { launchedProcesses, type Pool, Team } from '@partita/parallel';
import { interruptibly } from '../interrupt.ts';
import { formatDuration, ProgressDisplay } from '../progress.ts';
import { defaultFolder, print, printJson, table } from '../text.ts';

export interface RunFlags {
  out?: string;
  set?: string[];
  threads?: number;
  json?: boolean;
  overwrite?: boolean;
  resume?: boolean;
  mpi?: boolean;
}

function describeResult({ title, time, steps, mesh, fields, probes, quantities, seconds, out }: Result): string[] {
  const digits = (value: number | number[] | null): string =>
    [value ?? []]
      .flat()
      .map((x) => formatNumber(x, 7))
      .join(', ');
  const reached = time === 0 ? 'solved' : `reached t = ${formatNumber(time, 7)} in ${counted(steps, 'step')}`;
  const duration = formatDuration(seconds.setup + seconds.solve + seconds.output);
  const hasErrors = Object.values(fields).some(({ error }) => error);
  const rows = Object.entries(fields).map(([name, { min, max, integral, error }]) => [
    name,
    ...[min, max, integral].map(digits),
    ...(hasErrors ? [error ? formatNumber(error.l2) : ''] : []),
    ...Object.values(probes).map((values) => digits(values[name])),
  ]);
  const probeNames = Object.keys(probes).map((name) => `at ${name}`);
  return [
    `${title ?? 'The model'}: ${reached} on ${counted(mesh.cells, 'cell')}, in ${duration}`,
    ...table([['field', 'min', 'max', 'integral', ...(hasErrors ? ['L2 error'] : []), ...probeNames], ...rows]),
    ...table(Object.entries(quantities).map(([name, value]) => [name, digits(value)])),
    `Pictures and results are in ${out}`,
  ];
}

async function run(file: string, { out, set, json, ...options }: RunFlags, speaks = true): Promise<void> {
  const model = loadModel(file, set);
  const display = new ProgressDisplay();
  const copies = launchedProcesses();
  if (copies > 1 && !options.mpi)
    display.warn(`each of the ${copies} processes runs the whole model; --mpi would share it among them`);
  const summary = await interruptibly(
    (signal) =>
      simulate(model, {
        ...options,
        out: out ?? defaultFolder(file),
        numbered: out === undefined,
        signal,
        onStep: display.update,
        onWarning: display.warn,
        onNotice: display.tell,
      }),
    { message: 'the run was interrupted; the same command with --resume goes on with it', isOneStep: !model.time },
  ).finally(() => display.clear());
  if (!speaks) return;
  if (json) printJson(summary);
  else print(...describeResult(summary));
}

async function runOnRanks(file: string, flags: RunFlags): Promise<void> {
  const { withRanks } = await import('@partita/parallel/mpi');
  let leads = true;
  try {
    await withRanks((ranks) => {
      leads = ranks.index === 0;
      return run(file, flags, leads);
    });
  } catch (error) {
    if (leads) throw error;
    process.exitCode = error instanceof PartitaError ? error.exitCode : 1;
  }
}

/** `partita run` */
export function runCommand(file: string, flags: RunFlags, workers?: Pool): Promise<void> {
  return Team.reserving(workers, () => (flags.mpi ? runOnRanks(file, flags) : run(file, flags)));
}
