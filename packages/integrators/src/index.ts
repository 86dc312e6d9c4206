export type * from './split-system.ts';
