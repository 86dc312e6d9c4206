export * from './forms/index.ts';
export * from './lumped/index.ts';
