import { largestSize } from '@partita/linalg';
import { describeNode } from '../lumped/nodal-function.ts';
import { type NewtonOptions, solveByNewton } from '../stage-newton.ts';
import { type LineFactors, lineFactors } from './line-factors.ts';
import type { Frozen, LineSolver, Stage } from './line-solver.ts';
import { LineStencil } from './line-stencil.ts';
import { type Axis, FREE, type GridProblem } from './problem.ts';
import { isLinear } from './terms.ts';

/** Lines whose matrices change: each is solved by Newton's method on its own, while it is in the cache. */
export class NewtonLines implements LineSolver {
  private readonly stencil: LineStencil;
  private readonly factors: LineFactors;
  private readonly isLinear: boolean;
  private readonly guess: Float64Array;
  private readonly rhs: Float64Array;
  private readonly residual: Float64Array;
  private readonly update: Float64Array;

  constructor(
    problem: GridProblem,
    axis: Axis,
    group: readonly number[],
    private readonly lines: readonly [start: number, end: number],
    private readonly options: NewtonOptions,
  ) {
    this.stencil = new LineStencil(problem, axis, group);
    this.factors = lineFactors(this.stencil);
    this.isLinear = isLinear(problem, group, axis.index);
    [this.guess, this.rhs, this.residual, this.update] = Array.from({ length: 4 }, () => this.stencil.rates.slice());
  }

  rate(stage: Stage, u: Float64Array, out: Float64Array, add: boolean): void {
    const { state, rates } = this.stencil;
    for (let line = this.lines[0]; line < this.lines[1]; line++) {
      if (state.select(line)) {
        state.gather(u);
        this.evaluate(stage);
      } else {
        rates.fill(0);
      }
      state.scatter(rates, out, add);
    }
  }

  solve(stage: Stage, gamma: number, rhs: Float64Array, v: Float64Array, frozen?: Frozen): void {
    const { state } = this.stencil;
    for (let line = this.lines[0]; line < this.lines[1]; line++) {
      const hasUnknowns = state.select(line);
      state.gather(rhs, this.rhs);
      state.gather(v, this.guess);
      if (hasUnknowns) this.iterate(stage, gamma, frozen);
      this.restoreKnown();
      state.scatter(state.values, v);
    }
  }

  correct(t: number, gamma: number, earlier: number, u: Float64Array, increment: Float64Array, frozen?: Frozen): void {
    const { guess, rhs } = this;
    const { state, rates } = this.stencil;
    const { values, roles } = state;
    const [before, after] = [earlier, t].map((time) => ({ t: time, boundaryTime: time }));
    for (let line = this.lines[0]; line < this.lines[1]; line++) {
      if (!state.select(line)) continue;
      state.gather(u, guess);
      values.set(guess);
      this.evaluate(before);
      state.gather(increment, rhs);
      for (let i = 0; i < rhs.length; i++) if (roles[i] === FREE) rhs[i] += guess[i] - gamma * rates[i];
      this.iterate(after, gamma, frozen);
      for (let i = 0; i < rhs.length; i++) if (roles[i] === FREE) rhs[i] = values[i] - guess[i];
      state.scatter(rhs, increment);
    }
  }

  addDecayRates(t: number, u: Float64Array, out: Float64Array): void {
    const { stencil, update } = this;
    const { state, jacobian } = stencil;
    const { size, roles } = state;
    for (let line = this.lines[0]; line < this.lines[1]; line++) {
      if (!state.select(line)) continue;
      this.linearizeAt({ t, u });
      for (let i = 0; i < update.length; i++)
        update[i] = roles[i] === FREE ? -jacobian[(3 * i + 1) * size + (i % size)] : 0;
      state.scatter(update, out, true);
    }
  }

  private evaluate({ t, boundaryTime, given }: Stage): void {
    const { state, rates } = this.stencil;
    state.close(boundaryTime, given);
    this.stencil.evaluate(t);
    for (let i = 0; i < rates.length; i++) if (state.roles[i] !== FREE) rates[i] = 0;
  }

  private linearizeAt({ t, u }: Frozen, given?: Float64Array): void {
    const { stencil } = this;
    stencil.state.gather(u);
    stencil.state.close(t);
    stencil.state.hold(given);
    stencil.sample(t);
    stencil.linearize(t);
  }

  /** What is no unknown has no rate, so a stage leaves it as it is in the right-hand side. */
  private restoreKnown(): void {
    const { values, roles } = this.stencil.state;
    for (let i = 0; i < values.length; i++) if (roles[i] !== FREE) values[i] = this.rhs[i];
  }

  /** Takes the state's values from `guess` to the solution for `rhs`. */
  private iterate(stage: Stage, gamma: number, frozen?: Frozen): void {
    const { stencil, factors, rhs, residual, update, options } = this;
    const { rates, state } = stencil;
    const { values, roles, problem } = state;
    if (frozen) {
      this.linearizeAt(frozen, stage.given);
      factors.factor(gamma);
    }
    values.set(this.guess);
    const equations = {
      t: stage.t,
      values,
      residual,
      update,
      evaluate: () => {
        this.evaluate(stage);
        for (let i = 0; i < rhs.length; i++)
          residual[i] = roles[i] === FREE ? rhs[i] + gamma * rates[i] - values[i] : 0;
      },
      solve() {
        if (!frozen) {
          stencil.linearize(stage.t);
          factors.factor(gamma);
        }
        factors.solve(residual, update);
      },
      scale: () => largestSize(values),
      describe: (slot: number) =>
        `${problem.fields[state.group[slot % state.size]].name} at ${describeNode(problem.nodes, state.nodeAt(slot))}`,
    };
    solveByNewton(equations, options.tolerance, this.isLinear && !frozen ? 1 : options.iterations);
  }
}
