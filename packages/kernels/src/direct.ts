export { type Kernels as FrontalKernels, module as frontalKernels } from '../generated/frontal.ts';
export { module as orderingKernels } from '../generated/ordering.ts';
