const BREATH_MILLISECONDS = 25;

/** Stepping is synchronous. A loop of steps breathes when that is due, so that timers, signals and sockets have a turn. */
export class Breather {
  private last = performance.now();

  get isDue(): boolean {
    return performance.now() - this.last >= BREATH_MILLISECONDS;
  }

  async breathe(): Promise<void> {
    await new Promise(setImmediate);
    this.last = performance.now();
  }
}
