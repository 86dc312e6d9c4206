// The entry of every worker thread. Importing a module defines its jobs.
import '@partita/linalg';
import { serve } from '@partita/parallel';
import { PHYSICS, type PhysicsName } from '@partita/physics';

export default serve((job) => {
  const [owner] = job.split('/');
  if (Object.hasOwn(PHYSICS, owner)) return PHYSICS[owner as PhysicsName]();
  return Promise.all([import('@partita/assembly'), import('@partita/decomposition')]);
});
