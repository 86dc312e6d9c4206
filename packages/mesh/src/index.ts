export * from './mesh.ts';
export type * from './outline.ts';
