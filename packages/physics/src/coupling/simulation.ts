import type { Definition } from '@partita/assembly';
import { NumericalError } from '@partita/diagnostics';
import type { Formula, FormulaContext } from '@partita/formula';
import { CoupledMarcher, type Coupling, type CouplingOptions } from '@partita/integrators';
import { atRoot, ROOT } from '../places.ts';
import type { Environment, Simulation } from '../simulation.ts';
import { SteadyClock } from '../steady-clock.ts';
import { readStepping, withinTime } from '../time.ts';
import type { Company, Part, Role } from './role.ts';
import type { CoupledTime } from './settings.ts';

/** Evaluates the key `coupling`. */
export function readCoupling(
  { scheme, ...numbers }: CouplingOptions<Formula>,
  formulas: FormulaContext,
): CouplingOptions {
  const entries = Object.entries(numbers)
    .filter(([, formula]) => formula !== undefined)
    .map(([key, formula]) => [key, formulas.number(formula, ['coupling', key])]);
  return { scheme, ...Object.fromEntries(entries) };
}

function steadySimulation(part: Part<Coupling>): Simulation {
  const coupling = part.participant;
  const clock = new SteadyClock(coupling.state);
  return {
    clock,
    advance() {
      try {
        atRoot(() => coupling.settle());
      } catch (error) {
        if (!(error instanceof NumericalError && coupling.hasFeedback)) throw error;
        throw new NumericalError(
          `${error.message}. If the parts act strongly on each other, try 'time: { end: steady }'`,
        );
      }
      clock.finish();
    },
    frame: () => atRoot(() => part.frame()),
    measure: () => atRoot(() => part.measure()),
    details: () => ({ solver: part.details() }),
    save() {
      const snapshot = clock.save();
      if (clock.finished) coupling.save(snapshot);
      return snapshot;
    },
    restore(snapshot) {
      clock.restore(snapshot);
      if (clock.finished) coupling.restore(snapshot);
    },
  };
}

function timedSimulation(part: Part<Coupling>, time: NonNullable<Company['time']>): Simulation {
  const marcher = withinTime(() => new CoupledMarcher(part.participant, time));
  const settled = <Result>(action: () => Result): Result =>
    atRoot(() => {
      marcher.settle();
      return action();
    });
  return {
    span: { start: time.start, end: time.end },
    clock: marcher,
    advance: (limit) => settled(() => marcher.advance(limit)),
    frame: () => settled(() => part.frame(marcher.time)),
    measure: () => settled(() => part.measure(marcher.time)),
    details: () => ({ solver: part.details() }),
    save: () => settled(() => marcher.save()),
    restore: (snapshot) => marcher.restore(snapshot),
  };
}

/** Runs a coupling as a whole model. The paths of the `definitions`, which all parts share, start with `ROOT`. */
export async function startCoupling(
  role: Role<Coupling>,
  span: CoupledTime | undefined,
  { formulas }: Environment,
  definitions: Readonly<Record<string, Definition>> = {},
): Promise<Simulation> {
  const time = span && { ...readStepping(span, formulas), method: span.method };
  const company: Company = { name: 'the model', path: [ROOT], fields: {}, definitions, time, show() {} };
  const part = await atRoot(() => role.join(company));
  return time ? timedSimulation(part, time) : steadySimulation(part);
}
