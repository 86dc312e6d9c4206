// The entry of the one script that holds all commands, and all that workers run. A part is set up when it is asked for.
export const run = () => import('./commands/run.ts');
export const view = () => import('./commands/view.ts');
export const check = () => import('./commands/check.ts');
export const mesh = () => import('./commands/mesh.ts');
export const examples = () => import('./commands/examples.ts');
export const converge = () => import('./commands/converge.ts');
export const sweep = () => import('./commands/sweep.ts');
export const verify = () => import('./commands/verify.ts');
export const failure = () => import('./failure.ts');
export const worker = () => import('@partita/model/worker');
