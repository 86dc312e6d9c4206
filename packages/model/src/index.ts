export * from './public.ts';
export { withSession } from './simulate.ts';
