// A processor's prefetcher stops at the end of each page of 4 KiB, and WebAssembly has no instruction to help it. So
// kernels that stream from memory read a word two pages further on, which makes them up to a third faster. The heap
// keeps that much room at both of its ends.

const PAGE: usize = 4096;

export function touchAbove(address: usize): void {
  load<i32>(address & ~(PAGE - 1), 2 * PAGE);
}

export function touchBelow(address: usize): void {
  load<i32>((address - 2 * PAGE) & ~(PAGE - 1));
}
