// Multifrontal factorization (Duff and Reid 1983) into panels, and substitution with them.

export { equilibrate, residual } from './frontal/equilibration';
export { factorize, measure, renumber, useColumns, useFactor, useRows, useTree } from './frontal/multifrontal';
export { backward, forward, gather, scatter } from './frontal/substitution';
