// The set-up and the transfers of multigrid. Matrices are in compressed rows, given by the addresses of their arrays.

export { attach, gather, strongest } from './multigrid/aggregation';
export { galerkin, smoothProlongator } from './multigrid/products';
export { countColumns, inspectRows, multiplyRows, scaleRows, scatterColumns } from './multigrid/rows';
