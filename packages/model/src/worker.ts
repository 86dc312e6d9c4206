// What worker threads do. Importing a module defines its jobs.
import '@partita/linalg';
import { type Enlistment, serve } from '@partita/parallel';
import { DEFAULT_PHYSICS, PHYSICS, type PhysicsName } from '@partita/physics';
import type { CaseOrder, CaseOutcome } from './sweep/case.ts';

function loadJob(job: string): Promise<unknown> {
  const [owner] = job.split('/');
  if (Object.hasOwn(PHYSICS, owner)) return PHYSICS[owner as PhysicsName]();
  return Promise.all([import('@partita/assembly'), import('@partita/decomposition')]);
}

export async function enlist(enlistment: Enlistment): Promise<never> {
  // The leader is still reading the model, so there is time to load what it most likely needs.
  await PHYSICS[DEFAULT_PHYSICS]();
  return serve(enlistment, loadJob);
}

export async function runCase(order: CaseOrder): Promise<CaseOutcome> {
  return (await import('./sweep/case.ts')).runCase(order);
}
