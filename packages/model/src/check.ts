import type { Simulation, TuringReport } from '@partita/physics';
import type { Model } from './model.ts';
import { type SimulateOptions, withSession } from './running.ts';
import type { Summary } from './summary.ts';

/** What can be told of a valid model without running it. */
export interface Description
  extends Pick<Summary, 'title' | 'physics' | 'mesh' | 'decomposition' | 'solver' | 'warnings'> {
  status: 'valid';
  fields: string[];
  /** Absent for a steady problem. */
  time?: Simulation['span'];
  /** For a model with reactions. */
  turing?: TuringReport;
}

/** Does all that a run does before its first step, and describes the problem. It throws as `simulate` does. */
export function checkModel(
  model: Model | string,
  options: Pick<SimulateOptions, 'folder' | 'onWarning'> = {},
): Promise<Description> {
  return withSession(model, { ...options, threads: 1 }, async (session) => {
    const { simulation } = session;
    const seconds = { setup: 0, solve: 0, output: 0 };
    const { title, physics, mesh, decomposition, solver, warnings } = session.summarize('running', seconds);
    const fields = session.frame().fields.map(({ name }) => name);
    const turing = await simulation.turing?.();
    return {
      status: 'valid',
      title,
      physics,
      fields,
      time: simulation.span,
      mesh,
      decomposition,
      solver,
      turing,
      warnings,
    };
  });
}
