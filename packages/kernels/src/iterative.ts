export { module as sliceKernels } from '../generated/slices.ts';
