import { formatNumber, InputError } from '@partita/diagnostics';
import type { Footprint } from '@partita/physics';

const PROGRAM_BYTES = 60e6;
const WORKER_BYTES = 15e6;
const HEAP_BYTES = 2 ** 32;
/** A full heap ends a run with a clear error, unlike a full machine, so a model near that limit may try. */
const HEAP_MARGIN = 1.2;

const gigabytes = (bytes: number): string => `${formatNumber(bytes / 1e9, bytes < 1e11 ? 2 : 4)} GB`;

/** Refuses a mesh of so many cells if the problem on it would not fit. */
export function checkMemory(cells: number, footprint: Footprint, threads: number, usable: number): void {
  const fixed = PROGRAM_BYTES + (threads - 1) * WORKER_BYTES;
  const [bytes, heapBytes] = [fixed + cells * footprint.bytes, cells * footprint.heapBytes];
  if (bytes <= usable && heapBytes <= HEAP_MARGIN * HEAP_BYTES) return;
  const limit =
    bytes > usable
      ? `this machine allows ${gigabytes(usable)}`
      : `${gigabytes(heapBytes)} of it must lie in one WebAssembly memory, which holds ${gigabytes(HEAP_BYTES)}`;
  const most = Math.max(0, Math.min((usable - fixed) / footprint.bytes, HEAP_BYTES / footprint.heapBytes));
  const millions = (count: number): string => `${formatNumber(count / 1e6, 2)} million`;
  throw new InputError(
    `on ${millions(cells)} cells this model needs about ${gigabytes(bytes)} of memory, but ${limit}; ` +
      `a mesh of ${millions(most)} cells would fit`,
  );
}
