import { type Model, type Result, type SimulateOptions, simulate } from '@partita/model';
import type { Cost, Experiment } from './tables.ts';

/** Threads share the experiments, so each run takes one. */
export function solve(model: Model, options: SimulateOptions = {}): Promise<Result> {
  return simulate(model, { ...options, threads: 1 });
}

/** The experiment that finds a model's final quantities. Examples are read only when it runs. */
export function measuring(cost: Cost, model: Model | (() => Model)): Experiment {
  return { cost, run: async () => (await solve(typeof model === 'function' ? model() : model)).quantities };
}

/** When a quantity changes its sign, by linear interpolation between the steps. */
export class Crossings {
  readonly rises: number[] = [];
  readonly falls: number[] = [];
  private last = { time: 0, value: Number.NaN };

  observe(time: number, value: number): void {
    const { last } = this;
    const when = time - ((time - last.time) * value) / (value - last.value);
    if (last.value < 0 && value >= 0) this.rises.push(when);
    if (last.value > 0 && value <= 0) this.falls.push(when);
    this.last = { time, value };
  }
}
