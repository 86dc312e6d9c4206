import { counted } from '@partita/diagnostics';
import { checkModel, loadModel } from '@partita/model';
import { ProgressDisplay } from '../progress.ts';
import { meshRows, print, printJson, table } from '../text.ts';

/** `partita check`: everything that a run does before its first step. */
export async function checkCommand(file: string, { set, json }: { set?: string[]; json?: boolean }): Promise<void> {
  const description = await checkModel(loadModel(file, set), { onWarning: new ProgressDisplay().warn });
  if (json) return printJson(description);
  const { physics, fields, time, mesh, decomposition, solver, turing } = description;
  const { layout, colours, subdomains } = decomposition;
  const rows = [
    ['physics', physics],
    ['fields', fields.join(', ')],
    ['time', time ? `from ${time.start} to ${time.end}` : 'steady'],
    ...meshRows(mesh),
    ['layout', `${layout}: ${counted(subdomains, 'subdomain')} in ${counted(colours, 'colour')}`],
    ...Object.entries(solver).map(([name, value]) => [name, String(value)]),
    ...(turing?.verdict.split('; ') ?? []).map((finding, i) => [i === 0 ? 'stability' : '', finding]),
  ];
  print(`${file} is valid`, ...table(rows));
}
