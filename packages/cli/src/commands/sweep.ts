import { counted, InputError, NumericalError } from '@partita/diagnostics';
import { describeCase, loadModel, type SweepCase, sweep } from '@partita/model';
import { printable } from '../failure.ts';
import { interruptibly } from '../interrupt.ts';
import { claimStudyFolder } from '../study-folder.ts';
import { print, printJson } from '../text.ts';
import type { RunFlags } from './run.ts';

function variationsOf(texts: readonly string[]): Record<string, string> {
  const entries = texts.map((text) => {
    const [, name, values] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (!name) throw new InputError('write it as NAME=FROM:TO:COUNT or NAME=A,B,C', { file: `--vary ${text}` });
    return [name.trim(), values];
  });
  const repeated = entries.find(([name], i) => entries.findIndex(([other]) => other === name) < i);
  if (repeated) throw new InputError(`'${repeated[0]}' is varied twice`);
  return Object.fromEntries(entries);
}

/** `partita sweep`. It fails only if every case does: a sweep often looks for the values at which a model breaks down. */
export async function sweepCommand(file: string, flags: RunFlags & { vary: string[]; field?: string }): Promise<void> {
  const { set, json, vary, field, threads } = flags;
  const model = loadModel(file, set);
  let count = 0;
  const onCase = (ended: SweepCase, total: number): void => {
    const notes = ended.error
      ? [`failed: ${ended.error}`]
      : (ended.summary?.warnings ?? []).map((text) => `warning: ${text}`);
    console.error(printable([`${++count}/${total}`, describeCase(ended), ...notes].join('  ')));
  };
  const variations = variationsOf(vary);
  const lock = await claimStudyFolder('sweep', file, flags);
  const out = lock.folder;
  const cases = await interruptibly((signal) =>
    sweep(model, { vary: variations, out, field, threads, signal, onCase }),
  ).finally(() => lock.release());
  const failed = cases.filter(({ status }) => status === 'failed').length;
  if (json) printJson({ cases });
  else
    print(
      `${counted(cases.length - failed, 'case')} finished, and ${failed} failed. The contact sheet and the table are in ${out}`,
    );
  if (failed === cases.length) throw new NumericalError('every case failed');
}
