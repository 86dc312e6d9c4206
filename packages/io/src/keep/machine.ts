import { totalmem } from 'node:os';

/** The bytes of memory of this machine, or of the process's control group if that has less. */
export function usableMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}
