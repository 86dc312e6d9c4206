export { module as vectorKernels } from '../generated/vectors.ts';
export * from './audits.ts';
export * from './diffusion.ts';
export * from './direct.ts';
export { Heap, type KernelModule } from './heap.ts';
export * from './iterative.ts';
export { Scratch, withScratch } from './scratch.ts';
export { BATCH, TridiagonalLines } from './tridiagonal.ts';
