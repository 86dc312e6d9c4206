export { formatCounts, formatReport } from './format.ts';
export { loadReference, REFERENCE_NAMES } from './references.ts';
export { experimentsOf, type Outcome, perform, type Report, verify } from './verify.ts';
