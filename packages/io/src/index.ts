export * from './keep/index.ts';
export * from './picture/index.ts';
export * from './read/index.ts';
export * from './report/index.ts';
export * from './write/index.ts';
