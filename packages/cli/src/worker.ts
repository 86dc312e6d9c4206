// The entry of every worker thread, also those that the library starts. Piscina calls the exports by their names.
import { loadProgram } from './load-program.ts';

type Tasks = typeof import('@partita/model/worker') & typeof import('./commands/verify.ts');

const { parts } = loadProgram();

export const enlist: Tasks['enlist'] = async (enlistment) => (await parts.worker()).enlist(enlistment);
export const runCase: Tasks['runCase'] = async (order) => (await parts.worker()).runCase(order);
export const performExperiment: Tasks['performExperiment'] = async (experiment) =>
  (await parts.verify()).performExperiment(experiment);
