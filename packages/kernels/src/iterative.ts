export { module as incompleteKernels } from '../generated/incomplete.ts';
export { type Kernels as MultigridKernels, module as multigridKernels } from '../generated/multigrid.ts';
export { module as sliceKernels } from '../generated/slices.ts';
