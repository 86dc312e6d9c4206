import { formatNumber } from '@partita/diagnostics';
import type { Coupling, Participant } from '@partita/integrators';
import { readOptions } from '../cahn-hilliard/options.ts';
import { mixtureRole } from '../cahn-hilliard/role.ts';
import { couple } from '../coupling/couple.ts';
import { formParticipant, formRole, type Seating } from '../coupling/form-role.ts';
import type { Role } from '../coupling/role.ts';
import { readCoupling, startCoupling } from '../coupling/simulation.ts';
import { type Footprint, matrixFootprint, totalFootprint } from '../footprint.ts';
import { flowFootprint, readFlow } from '../navier-stokes/index.ts';
import type { Fluid } from '../navier-stokes/settings.ts';
import type { Environment, Simulation } from '../simulation.ts';
import { readStepping } from '../time.ts';
import { checkNamesFree, type FormSystem, mapValues } from '../weak-form/core/index.ts';
import { balances, blend, capillaryForce, LINEAR, PHASE, phaseProblem } from './equations.ts';
import { type Fluids, readFluids } from './fluids.ts';
import { chooseLayer, type Layer } from './layer.ts';
import { PhaseSystem } from './phase-system.ts';
import type { TwoFluids, TwoPhaseFlow, TwoPhasePart } from './settings.ts';
import { Tracker } from './tracker.ts';

/** The guess of a step is extrapolated, so its error is like that of the step, and this share of it does not matter. */
const PHASE_TOLERANCE = 0.02;
/** At so many times, the speed on the boundary is looked at. */
const SAMPLES = 17;
/** The multiple of the default step from which the user is warned. */
const DOUBTFUL_STEP = 2.5;

function fluidOf(settings: TwoFluids, fluids: Fluids): Fluid {
  const { boundary, velocity, pressure, definitions, quantities, derived, solver = {} } = settings;
  return {
    ...{ boundary, velocity, pressure, definitions, quantities, derived },
    density: blend(fluids, 'density'),
    viscosity: blend(fluids, 'viscosity'),
    gravity: fluids.gravity,
    solver: Object.keys(solver).length > 0 ? solver : { scheme: 'projection' },
  };
}

/** The flow's turns, before which the phase is interpolated and after which the inner fluid is measured. */
function trackedParticipant(system: FormSystem, seating: Seating, tracker: Tracker): Participant {
  const { forms } = system;
  const flow = formParticipant(system, seating);
  const [phase, linear] = [forms.valuesOf(PHASE), forms.valuesOf(LINEAR)];
  const velocity = forms.valuesOf(forms.unknowns[0].name, seating.state);
  const tracked =
    (action: Participant['settle']): Participant['advance'] =>
    (...turn) => {
      // The nodes at vertices come first.
      linear.set(phase.subarray(0, linear.length));
      action?.(...turn);
      tracker.observe(forms, phase, velocity);
    };
  return {
    ...flow,
    settle: tracked(flow.settle),
    advance: tracked(flow.advance),
    save(snapshot) {
      for (const part of [flow, tracker]) part.save?.(snapshot);
    },
    restore(snapshot) {
      for (const part of [flow, tracker]) part.restore?.(snapshot);
    },
  };
}

function roleOf(settings: TwoFluids, fluids: Fluids, layer: Layer, environment: Environment): Role<Coupling> {
  const { formulas } = environment;
  const velocity = settings.velocity?.name ?? 'u';
  const phase = phaseProblem(settings, fluids, layer, environment);
  const tracker = new Tracker(fluids, layer, environment);
  const own = {
    ...mapValues(balances(fluids, phase.energy, velocity), (form) => ({ form })),
    ...mapValues(tracker.values, (_, name) => ({ meter: () => ({ value: () => tracker.values[name] }) })),
  };
  checkNamesFree('quantities', settings.quantities ?? {}, Object.keys(own), 'is always reported');
  const flow = readFlow({ ...fluidOf(settings, fluids), force: capillaryForce(fluids, layer) }, true, environment);
  const problem = {
    ...flow.problem,
    coefficients: { ...flow.problem.coefficients, [LINEAR]: { element: 'P1', path: [] } as const },
    quantities: { ...own, ...flow.problem.quantities },
  };
  const options = readOptions({ newton: { tolerance: PHASE_TOLERANCE } }, formulas);
  const choices = {
    system: flow.system,
    participant: (system: FormSystem, seating: Seating) => trackedParticipant(system, seating, tracker),
  };
  const members = [
    { name: 'phase', path: [], role: mixtureRole(phase, options, { method: 'bdf2' }, environment, PhaseSystem) },
    { name: 'flow', path: [], role: formRole(problem, { time: { method: 'bdf2' } }, environment, choices) },
  ];
  return couple(members, readCoupling({ scheme: 'extrapolated', ...settings.coupling }, formulas), {}, environment);
}

/** `times` sample the run. */
function setUp(
  settings: TwoFluids,
  times: number[],
  environment: Environment,
): { whole: Role<Coupling>; layer: Layer } {
  const fluids = readFluids(settings, environment);
  const { problem } = readFlow(fluidOf(settings, fluids), true, environment);
  const layer = chooseLayer(settings, fluids, problem, times, environment);
  // The flow measures its splitting error against the velocity, which is mere noise around a drop at rest.
  const warn: Environment['warn'] = (message, topic) => topic === 'splitting' || environment.warn(message, topic);
  const parts = roleOf(settings, fluids, layer, { ...environment, warn });
  const { width, mobility } = layer;
  const join: Role<Coupling>['join'] = async (company) => {
    const part = await parts.join(company);
    return { ...part, details: () => ({ width, mobility, ...part.details() }) };
  };
  return { whole: { ...parts, join }, layer };
}

function checkStep(step: number, layer: Layer, { warn }: Environment): void {
  if (step <= DOUBTFUL_STEP * layer.step) return;
  const finding = `a step of ${formatNumber(step)} is long for this interface, which costs accuracy and may feed capillary waves`;
  warn(`${finding}; without 'time.step' it is ${formatNumber(layer.step)}`, 'step');
}

/** As a part of a coupling, whose steps it divides as it needs. */
export function role({ time = {}, ...settings }: TwoPhasePart, environment: Environment): Role<Coupling> {
  const { whole, layer } = setUp(settings, [0], environment);
  const longestStep = time.step === undefined ? layer.step : environment.formulas.positive(time.step, ['time', 'step']);
  checkStep(longestStep, layer, environment);
  return {
    ...whole,
    async join(company) {
      const part = await whole.join(company);
      return { ...part, participant: Object.assign(part.participant, { longestStep }) };
    },
  };
}

export async function start({ time, ...settings }: TwoPhaseFlow, environment: Environment): Promise<Simulation> {
  const { start, end, step } = readStepping(time, environment.formulas);
  const length = end === 'steady' ? 0 : end - start;
  const times = Array.from({ length: SAMPLES }, (_, i) => start + (length * i) / (SAMPLES - 1));
  const { whole, layer } = setUp(settings, times, environment);
  if (step !== undefined) {
    checkStep(Math.max(...[step].flat()), layer, environment);
    return startCoupling(whole, time, environment);
  }
  const steps = time.tolerance === undefined ? { step: layer.step } : { maxStep: time.maxStep ?? layer.step };
  return startCoupling(whole, { ...time, ...steps }, environment);
}

export function footprint(_: TwoPhaseFlow, dimension: number): Footprint {
  const phase = matrixFootprint(dimension, [{ element: 'P2' }, { element: 'P2' }], 1.5);
  return totalFootprint([flowFootprint(dimension), phase]);
}
