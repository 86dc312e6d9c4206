import type { ImplicitSystem } from '../implicit/implicit-system.ts';
import { slack } from '../march/step-control.ts';
import { implicitStepper, isThetaMethod, type MethodOptions } from '../march-implicit.ts';
import type { Participant, Turn } from './participant.ts';

/**
 * A participant that obeys F(t, u, u') = 0, where F reads the `inputs` and `state` is a vector of the system's space.
 * The options `step` and `tolerance` are those of the coupled run, and only say how accurately stages are solved.
 */
export function implicitParticipant(
  system: ImplicitSystem,
  role: Pick<Participant, 'name' | 'state' | 'fields' | 'inputs' | 'longestStep'>,
  options: Pick<MethodOptions, 'method' | 'theta' | 'step' | 'tolerance'> = {},
): Participant & { readonly rate: Float64Array } {
  const { method = 'bdf2' } = options;
  const { state, fields } = role;
  let present: Turn;
  /** The end of the step, until its stage is solved for the first time. */
  let end = { t: Number.NaN, slack: 0 };
  let begun = { t: Number.NaN, dt: Number.NaN };
  const watched: ImplicitSystem = {
    space: system.space,
    fields,
    beginStep(t, dt, u) {
      // A step that is taken again keeps its Jacobian.
      if (!present.guess || t !== begun.t || dt !== begun.dt) system.beginStep?.(t, dt, u);
      begun = { t, dt };
    },
    solveStage(stage, u) {
      const isLast = Math.abs(stage.t - end.t) <= end.slack;
      present.see(stage.t);
      if (isLast) {
        end.t = Number.NaN;
        if (present.guess) u.set(present.guess);
      }
      system.solveStage(isLast ? { ...stage, newtonSteps: present.newtonSteps } : stage, u);
    },
  };
  const stepper = implicitStepper(watched, state, options);
  let steps = 0;
  return {
    ...role,
    rate: stepper.rate,
    kind: method === 'bdf2' || isThetaMethod(method) ? 'multistep' : 'one-step',
    order: stepper.order,
    settle(t, dt, turn) {
      present = turn;
      if (fields.some(({ algebraic }) => algebraic)) stepper.makeConsistent(t, dt, state);
    },
    advance(t, dt, turn) {
      [present, end] = [turn, { t: t + dt, slack: slack(t, dt) }];
      stepper.step(t, dt, state);
      stepper.accept(dt, state);
      steps++;
    },
    save(snapshot) {
      snapshot.numbers.steps = steps;
      stepper.save(snapshot);
    },
    restore(snapshot) {
      ({ steps } = snapshot.numbers);
      stepper.restore(snapshot);
    },
  };
}
