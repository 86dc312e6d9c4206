export { claimFolder } from './output/claim.ts';
export * from './public.ts';
export { withSession } from './simulate.ts';
export { describeCase } from './sweep/sweep.ts';
