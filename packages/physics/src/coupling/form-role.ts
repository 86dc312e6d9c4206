import { formatNumber, InputError } from '@partita/diagnostics';
import type { FormulaContext } from '@partita/formula';
import { implicitParticipant, type Participant, type Turn } from '@partita/integrators';
import type { Environment } from '../simulation.ts';
import { withinTime } from '../time.ts';
import {
  type FormProblem,
  FormResults,
  type FormSolving,
  FormSystem,
  initialState,
  readSolving,
  type Solving,
} from '../weak-form/core/index.ts';
import { type LimitedProblem, limitChecker } from './limits.ts';
import { Neighbours } from './neighbours.ts';
import type { Company, Role } from './role.ts';
import type { PartTime } from './settings.ts';

/** What every participant has, however it solves. */
export type Seating = Pick<Participant, 'name' | 'state' | 'fields' | 'inputs' | 'longestStep'>;

/** The keys of a part that say how its form problem is solved. */
export interface PartSolving extends Omit<FormSolving, 'time'> {
  readonly time?: PartTime | 'steady';
}

/** Where a physics departs from Newton's method and the implicit integrators. */
export interface FormChoices<System extends FormSystem> {
  /** Sets the system up. It must read all formulas of the equations, which tells what the part depends on. */
  system(problem: FormProblem, solving: Solving): System;
  /** Default: `formParticipant`. The state has its initial values. */
  participant?(system: System, seating: Seating): Participant & { readonly rate?: Float64Array };
}

function steadyParticipant(system: FormSystem, seating: Seating, isAutonomous: boolean): Participant {
  const solve = (t: number, { guess, newtonSteps }: Turn): void => {
    if (guess) seating.state.set(guess);
    else system.forgetJacobian();
    system.forms.time = t;
    system.solveSteady(seating.state, { stopAfter: newtonSteps, reuseJacobian: newtonSteps !== undefined });
  };
  return {
    ...seating,
    kind: isAutonomous ? 'autonomous' : 'steady',
    settle: (t, _dt, turn) => solve(t, turn),
    advance: (t, dt, turn) => solve(t + dt, turn),
  };
}

/** The system's equations, stepped by its implicit method, or solved at each time if they have no time derivative. */
export function formParticipant(system: FormSystem, seating: Seating): Participant & { readonly rate?: Float64Array } {
  const { solving, residual, forms, boundaryValues } = system;
  const { time } = solving;
  if (!time || residual.evolving.length === 0)
    return { ...steadyParticipant(system, seating, !forms.usesTime), memory: system };
  const participant = withinTime(() => implicitParticipant(system, seating, time));
  return {
    ...participant,
    memory: system,
    settle(t, dt, turn) {
      forms.time = t;
      boundaryValues.impose(seating.state);
      participant.settle?.(t, dt, turn);
    },
  };
}

/** The part's own step, which can only divide those of the model. */
function readLongestStep({ step }: PartTime, { time }: Company, formulas: FormulaContext): number | undefined {
  if (step === undefined) return undefined;
  const path = ['time', 'step'];
  const longest = formulas.positive(step, path);
  if (typeof time?.step !== 'number' || time.growth !== undefined || longest <= time.step * (1 + 1e-9)) return longest;
  const advice = 'give the model the longest step, and shorter ones to the parts that need them';
  throw new InputError(`is longer than the model's step, ${formatNumber(time.step)}; ${advice}`, { path });
}

function readPartSolving(
  { time: own, solver, newton }: PartSolving,
  company: Company,
  formulas: FormulaContext,
): Solving {
  const solving = readSolving({ solver, newton }, formulas);
  if (own === 'steady') return solving;
  if (!company.time) {
    if (own)
      throw new InputError("the model is steady, because it has no 'time' itself", { path: ['time'], atKey: true });
    return solving;
  }
  const method = own?.method ?? company.time.method ?? (company.wantsOneStep ? 'sdirk2' : 'bdf2');
  const theta = formulas.optional('number', own?.theta, ['time', 'theta']);
  return { ...solving, time: { ...company.time, method, theta } };
}

async function initialValues(system: FormSystem): Promise<Float64Array> {
  try {
    return await initialState(system);
  } catch (error) {
    if (!(error instanceof InputError && error.reason.includes('NaN'))) throw error;
    throw new InputError(`${error.reason}; of other parts, it can use only those that are listed earlier`, error.place);
  }
}

/** Equations in the language of forms, whose formulas may also name the fields of the other parts. */
export function formRole<System extends FormSystem>(
  problem: LimitedProblem,
  keys: PartSolving,
  environment: Environment,
  choices?: FormChoices<System>,
): Role {
  return {
    fields: problem.fields,
    async join(company) {
      const { formulas } = environment;
      const neighbours = new Neighbours(problem, company);
      const whole = { ...problem, ...neighbours.names };
      const solving = readPartSolving(keys, company, formulas);
      const own = choices?.system(whole, solving);
      const system = own ?? new FormSystem(whole, solving, environment);
      const { forms } = system;
      forms.time = company.time?.start ?? 0;
      const inputs = neighbours.inputs(forms);
      neighbours.showInitial(forms);
      const state = await initialValues(system);
      const seating: Seating = {
        name: company.name,
        state,
        fields: forms.unknowns.map(({ name }, i) => ({ ...system.fields[i], name })),
        inputs,
        longestStep: typeof keys.time === 'object' ? readLongestStep(keys.time, company, formulas) : undefined,
      };
      const participant = (own && choices?.participant?.(own, seating)) ?? formParticipant(system, seating);
      const results = new FormResults(system);
      const checkLimits = limitChecker(forms, problem.limits);
      if (solving.time) checkLimits(state);
      const method = solving.time && system.residual.evolving.length > 0 && { method: String(solving.time.method) };
      return {
        participant,
        quantities: Object.keys(problem.quantities ?? {}),
        frame(time) {
          neighbours.refresh(forms);
          return results.frame(state, time, participant.rate);
        },
        measure(time) {
          neighbours.refresh(forms);
          const measures = results.measure(state, time, participant.rate);
          checkLimits(state);
          return measures;
        },
        details: () => ({ ...method, ...system.details() }),
      };
    },
  };
}
