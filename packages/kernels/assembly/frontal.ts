// Multifrontal factorization (Duff and Reid 1983) into panels, and substitution with them.

export { keepContributions } from './frontal/contributions';
export { equilibrate, residual } from './frontal/equilibration';
export { factorize, measure, provide } from './frontal/multifrontal';
export { linkLists, placePivots } from './frontal/numbering';
export { linkChildren, listEntries } from './frontal/structure';
export { backward1, backward2, forward1, forward2 } from './frontal/substitution';
export { gather, listRoutes, pullBoundary, pushBoundary, scatter } from './frontal/transfer';
