export { defineJob, type Job, type Member, shareOf } from './job.ts';
export type { Enlistment } from './protocol.ts';
export { serve } from './serve.ts';
export { shared } from './shared.ts';
export { withTaskPool } from './task-pool.ts';
export { Team } from './team.ts';
export { defaultThreads, MOST_THREADS } from './threads.ts';
