import { BATCH } from '@partita/kernels';
import { type Member, shareOf } from '@partita/parallel';
import type { NewtonOptions } from '../stage-newton.ts';
import { BatchedLines } from './batched-lines.ts';
import type { Frozen, LineSolver, Stage } from './line-solver.ts';
import { LineState } from './line-state.ts';
import { hasMixedDerivatives, MixedDerivatives } from './mixed.ts';
import { NewtonLines } from './newton-lines.ts';
import { type Axis, type GridProblem, lineCount } from './problem.ts';
import { sortFields } from './terms.ts';

export interface DirectionInput {
  readonly problem: GridProblem;
  readonly newton: NewtonOptions;
  /** For each axis, the corrected boundary values of the current stage by `endSlot`, on the team's heap. */
  readonly given: readonly Float64Array[];
  /** If Jacobians are frozen, the state at the start of the step, followed by its time. */
  readonly frozen?: Float64Array;
}

/** A `boundaryTime` of NaN asks for the `given` values, and for the conditions at time t where there are none. */
export interface DirectionCrew {
  rate(axis: number, t: number, boundaryTime: number, u: Float64Array, out: Float64Array): void;
  solve(axis: number, t: number, boundaryTime: number, gamma: number, rhs: Float64Array, v: Float64Array): void;
  correct(axis: number, t: number, gamma: number, earlier: number, u: Float64Array, increment: Float64Array): void;
  addAllRates(t: number, u: Float64Array, out: Float64Array): void;
  addDecayRates(t: number, u: Float64Array, out: Float64Array): void;
  /** `u` must be closed. */
  addMixedRates(t: number, u: Float64Array, out: Float64Array): void;
  /** Writes the prescribed and the derived values at time t into `u`. */
  close(t: number, u: Float64Array): void;
}

/** What one thread does of dimension splitting. Lines are independent, so their sharing does not change any bit. */
export function directionCrew({ problem, newton, given, frozen }: DirectionInput, member: Member): DirectionCrew {
  const { axes, fields } = problem;
  const linesOf = (axis: Axis): [number, number] => shareOf(member, lineCount(problem, axis), BATCH);
  const solvers = axes.map((axis): LineSolver[] => {
    const { fixed, groups } = sortFields(problem, axis.index);
    const nonlinear = groups.map((group) => new NewtonLines(problem, axis, group, linesOf(axis), newton));
    return [new BatchedLines(problem, axis, fixed, linesOf(axis), member), ...nonlinear];
  });
  const states = axes.map((axis) => new LineState(problem, axis, [...fields.keys()]));
  const mixed = hasMixedDerivatives(problem) ? axes.map((axis) => new MixedDerivatives(problem, axis)) : [];

  const stageOf = (axis: number, t: number, boundaryTime: number): Stage =>
    Number.isNaN(boundaryTime) ? { t, boundaryTime: t, given: given[axis] } : { t, boundaryTime };
  const stepStart = (): Frozen | undefined => frozen && { t: frozen[frozen.length - 1], u: frozen };
  // The lines of different axes cross, so the axes take turns.
  const eachAxis = (visit: (axis: Axis) => void): void => {
    for (const axis of axes) {
      if (axis.index > 0) member.barrier();
      visit(axis);
    }
  };
  const eachSolver = (visit: (solver: LineSolver) => void): void =>
    eachAxis(({ index }) => solvers[index].forEach(visit));
  const eachLine = (visit: (axis: number, line: number) => void): void =>
    eachAxis((axis) => {
      for (let [line, end] = linesOf(axis); line < end; line++) visit(axis.index, line);
    });

  return {
    rate(axis, t, boundaryTime, u, out) {
      for (const solver of solvers[axis]) solver.rate(stageOf(axis, t, boundaryTime), u, out, false);
    },
    solve(axis, t, boundaryTime, gamma, rhs, v) {
      for (const solver of solvers[axis]) solver.solve(stageOf(axis, t, boundaryTime), gamma, rhs, v, stepStart());
    },
    correct(axis, t, gamma, earlier, u, increment) {
      for (const solver of solvers[axis]) solver.correct(t, gamma, earlier, u, increment, stepStart());
    },
    addAllRates: (t, u, out) => eachSolver((solver) => solver.rate({ t, boundaryTime: t }, u, out, true)),
    addDecayRates: (t, u, out) => eachSolver((solver) => solver.addDecayRates(t, u, out)),
    addMixedRates: (t, u, out) => eachLine((axis, line) => mixed[axis].addLine(line, t, u, out)),
    close: (t, u) =>
      eachLine((axis, line) => {
        // Prescribed values need one pass. A derived corner needs the sides next to it, from the pass before.
        if (axis > 0 && !problem.oneSided) return;
        const state = states[axis];
        state.select(line);
        state.gather(u);
        state.close(t);
        state.scatter(state.values, u);
      }),
  };
}
