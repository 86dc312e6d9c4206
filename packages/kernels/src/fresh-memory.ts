export const HUGE_PAGE = 2 ** 21;

/** Where the system can map memory faster if it is told beforehand, `prepare` tells it of `bytes` that nobody has touched. */
export const freshMemory: { prepare?: (buffer: ArrayBufferLike, bytes: number) => void } = {};
