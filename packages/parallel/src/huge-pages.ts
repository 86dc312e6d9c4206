// Linux mostly hands out memory in pages of 4 KiB unless it is asked for large ones, and takes a fault for each. On a
// virtual machine, those faults can cost more than the arithmetic on the pages.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const SETTING = '/sys/kernel/mm/transparent_hugepage/enabled';
const MADV_HUGEPAGE = 14;
/** The advice must start on a page, and no system has small pages beyond this size. */
const ALIGNMENT = 65536n;

type Advise = (buffer: ArrayBufferLike, bytes: number) => void;

let advise: Advise | undefined;
/** koffi aborts the whole process if its thread is terminated during a call, as that of a sweep may be at any moment. */
let mayCallKoffi = isMainThread;

/** For a worker that is terminated only while it waits. */
export function allowHugePages(): void {
  mayCallKoffi = true;
}

function findAdvise(): Advise {
  try {
    if (mayCallKoffi && readFileSync(SETTING, 'utf8').includes('[madvise]')) {
      const koffi: typeof import('koffi') = createRequire(import.meta.url)('koffi');
      const madvise = koffi.load(null).func('int madvise(uintptr_t start, size_t bytes, int advice)');
      return (buffer, bytes) => {
        const start = koffi.address(new Uint8Array(buffer, 0, 1));
        const skipped = (ALIGNMENT - (start % ALIGNMENT)) % ALIGNMENT;
        madvise(start + skipped, bytes - Number(skipped), MADV_HUGEPAGE);
      };
    }
  } catch {
    // Another system, or no koffi: small pages are only slower.
  }
  return () => {};
}

/** Loads what `preferHugePages` needs, at a moment when that keeps nobody waiting. */
export function loadHugePages(): Advise {
  advise ??= findAdvise();
  return advise;
}

/** Asks for pages of 2 MiB. The `bytes` may reach beyond the buffer, into the room that is reserved for its growth. */
export function preferHugePages(buffer: ArrayBufferLike, bytes: number): void {
  loadHugePages()(buffer, bytes);
}
