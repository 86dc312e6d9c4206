import { join } from 'node:path';
import { formatNumber } from '@partita/diagnostics';
import { csvRow, drawPlot, encodePng, readIfThere, writeAtomically } from '@partita/io';
import { type Convergence, type ConvergeOptions, converge, loadModel } from '@partita/model';
import { interruptibly } from '../interrupt.ts';
import { ProgressDisplay } from '../progress.ts';
import { claimStudyFolder } from '../study-folder.ts';
import { print, printJson, table } from '../text.ts';
import type { RunFlags } from './run.ts';

const TABLE = 'convergence.csv';
const PLOT = 'convergence.png';

type Cell = string | number | undefined;

function rowsOf({ levels, orders }: Convergence): Cell[][] {
  const names = Object.keys(orders);
  return [
    ['cells', 'size', 'step', ...names.flatMap((name) => [`${name} error`, `${name} order`])],
    ...levels.map(({ cells, size, step, errors, orders }) => [
      cells,
      size,
      step,
      ...names.flatMap((name) => [errors[name], orders[name]]),
    ]),
  ];
}

function plotOf({ refined, levels, orders, against }: Convergence, title?: string): Uint8Array {
  const series = Object.entries(orders).map(([name, order]) => {
    const points = levels.filter(({ errors }) => errors[name] > 0);
    return {
      name: `${name}, order ${order.toFixed(2)}`,
      x: points.map(({ size, step = 0 }) => (refined === 'time' ? step : size)),
      y: points.map(({ errors }) => errors[name]),
    };
  });
  return encodePng(
    drawPlot(series, {
      title,
      x: { label: refined === 'time' ? 'time step' : 'cell size', logarithmic: true },
      y: { label: against === 'exact' ? 'L2 error' : 'RMS distance from the next level', logarithmic: true },
      slopes: [1, 2],
    }),
  );
}

function printStudy(study: Convergence, out: string): void {
  const text = (cell: Cell): string =>
    typeof cell === 'number' && !Number.isInteger(cell) ? formatNumber(cell) : String(cell ?? '');
  const measure =
    study.against === 'exact' ? 'L2 distances from the exact solution' : 'RMS distances from the next level';
  const orders = Object.entries(study.orders).map(([name, order]) => `${order.toFixed(2)} for ${name}`);
  print(
    `Refined in ${study.refined === 'both' ? 'space and time' : study.refined}; errors are ${measure}.`,
    ...table(rowsOf(study).map((row) => row.map(text))),
    `The observed order is ${orders.join(', ')}. The plot and the table are in ${out}`,
  );
}

/** `partita converge` */
export async function convergeCommand(
  file: string,
  flags: Omit<RunFlags, 'resume'> & Pick<ConvergeOptions, 'in' | 'levels'>,
): Promise<void> {
  const { out, overwrite, set, json, ...options } = flags;
  const model = loadModel(file, set);
  const display = new ProgressDisplay();
  // A folder that the user chose is checked before the work. Of the default ones, one with the same table will do.
  let lock = out === undefined ? undefined : await claimStudyFolder('convergence', file, flags);
  try {
    const study = await interruptibly((signal) =>
      converge(model, {
        ...options,
        signal,
        onStep: process.stderr.isTTY ? display.update : undefined,
        onWarning: display.warn,
      }),
    ).finally(() => display.clear());
    const csv = rowsOf(study).map(csvRow).join('');
    lock ??= await claimStudyFolder(
      'convergence',
      file,
      { overwrite },
      (folder) => readIfThere(join(folder, TABLE))?.toString() === csv,
    );
    writeAtomically(join(lock.folder, TABLE), csv);
    writeAtomically(join(lock.folder, PLOT), plotOf(study, model.title));
    if (json) printJson(study);
    else printStudy(study, lock.folder);
  } finally {
    lock?.release();
  }
}
