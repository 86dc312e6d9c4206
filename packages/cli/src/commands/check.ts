import { loadModel, withSession } from '@partita/model';
import { ProgressDisplay } from '../progress.ts';
import { counted, meshRows, print, printJson, table } from '../text.ts';

/** `partita check`: everything that a run does before its first step. */
export async function checkCommand(file: string, { set, json }: { set?: string[]; json?: boolean }): Promise<void> {
  const options = { threads: 1, onWarning: new ProgressDisplay().warn };
  const description = await withSession(loadModel(file, set), options, (session) => {
    const { title, physics, mesh, decomposition, solver, warnings } = session.summarize('running', {
      setup: 0,
      solve: 0,
      output: 0,
    });
    const fields = session.frame().fields.map(({ name }) => name);
    return {
      status: 'valid',
      title,
      physics,
      fields,
      time: session.simulation.span,
      mesh,
      decomposition,
      solver,
      warnings,
    };
  });
  if (json) return printJson(description);
  const { physics, fields, time, mesh, decomposition, solver } = description;
  const { layout, colours, subdomains } = decomposition;
  const rows = [
    ['physics', physics],
    ['fields', fields.join(', ')],
    ['time', time ? `from ${time.start} to ${time.end}` : 'steady'],
    ...meshRows(mesh),
    ['layout', `${layout}: ${counted(subdomains, 'subdomain')} in ${counted(colours, 'colour')}`],
    ...Object.entries(solver).map(([name, value]) => [name, String(value)]),
  ];
  print(`${file} is valid`, ...table(rows));
}
