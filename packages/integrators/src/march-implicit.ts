import { InputError, unknownName } from '@partita/diagnostics';
import type { ImplicitSystem } from './implicit/implicit-system.ts';
import type { Method, Workspace } from './implicit/method.ts';
import { backwardDifferentiation, thetaMethod } from './implicit/multistep.ts';
import { RADAU_3, RADAU_5, radau } from './implicit/radau.ts';
import { sdirk2 } from './implicit/sdirk.ts';
import { Stages } from './implicit/stages.ts';
import { History } from './march/history.ts';
import { Marcher } from './march/marcher.ts';
import { checkCount, checkNumber, DEFAULT_TOLERANCE, type MarchOptions } from './march/options.ts';
import { inHalves, type Opening, type Snapshot, type Stepper } from './march/stepper.ts';

/**
 * A method for F(t, u, u') = 0. All but `theta` and `crank-nicolson` damp stiff components completely.
 *
 * - `backward-euler`: order 1.
 * - `theta`: order 2 for theta = 1/2, and otherwise 1. `crank-nicolson` is the same with theta = 1/2.
 * - `bdf2`: order 2, one solve for each step. Its first step is backward Euler.
 * - `sdirk2`: order 2, two solves with one matrix for each step. It has no memory, as splittings need.
 * - `radau` and `radau-3`: Radau IIA of orders 5 and 3, by sweeps of three and two solves.
 */
export type ImplicitMethod = 'backward-euler' | 'theta' | 'crank-nicolson' | 'bdf2' | 'sdirk2' | 'radau' | 'radau-3';

/** The options of `marchImplicitSystem`. */
export interface ImplicitOptions extends MarchOptions {
  /** `bdf2` by default. */
  method?: ImplicitMethod;
  /** The implicitness of the method `theta`, from 1/2 (the default) to 1. */
  theta?: number;
  /** How many first steps are each replaced by two backward Euler half steps, to damp rough data; 0 by default. */
  damping?: number;
}

/** The options that a method depends on. */
export type MethodOptions = Omit<ImplicitOptions, 'end'>;

const METHODS: Readonly<Record<ImplicitMethod, (workspace: Workspace, theta: number) => Method>> = {
  'backward-euler': (workspace) => backwardDifferentiation(workspace, 1),
  theta: thetaMethod,
  'crank-nicolson': thetaMethod,
  bdf2: (workspace) => backwardDifferentiation(workspace, 2),
  sdirk2,
  radau: (workspace) => radau(workspace, RADAU_5),
  'radau-3': (workspace) => radau(workspace, RADAU_3),
};

export const IMPLICIT_METHODS = Object.keys(METHODS) as readonly ImplicitMethod[];

export function isImplicitMethod(method: string | undefined): method is ImplicitMethod {
  return IMPLICIT_METHODS.some((name) => name === method);
}

/** These carry the rate from step to step, and need not damp rough data. */
export function isThetaMethod(method: ImplicitMethod): boolean {
  return METHODS[method] === thetaMethod;
}

/** Three states for an estimate of order 2, and one to spare for a sliver. */
const HISTORY_DEPTH = 4;
/** A guess from more states than this would gain less than it amplifies the errors of their solves. */
const CLOSE_GUESS_DEPTH = 5;
/** Automatic steps open with backward Euler, checked by halving, until the estimates have states enough. */
const OPENING_STEPS = 3;
/** Stages are solved to this share of the tolerance of automatic steps, and never beyond the second figure. */
const STAGE_SHARE = 1e-2;
const STAGE_TOLERANCE = { givenSteps: 1e-10, least: 1e-14 };
/** The share of a step in which the initial state is made consistent. */
const INSTANT = 1e-4;

/** Runs a method, and keeps what it remembers from step to step. */
class ImplicitStepper implements Stepper {
  readonly order: number;
  readonly rate: Float64Array;
  private readonly trialRate: Float64Array;
  private readonly history: History;
  private readonly method: Method;
  private accepted = 0;

  constructor(
    private readonly stages: Stages,
    u: Float64Array,
    private readonly name: ImplicitMethod,
    theta: number,
  ) {
    const { space } = stages;
    [this.rate, this.trialRate] = [space.create(), space.create()];
    const history = new History(space, stages.system.wantsCloseGuess ? CLOSE_GUESS_DEPTH : HISTORY_DEPTH);
    history.push(0, u);
    const trend: Workspace['trend'] = (dt, count) => history.before(dt, count, Math.max(this.accepted, 1));
    this.history = history;
    this.method = METHODS[name]({ stages, history, rate: this.rate, trend }, theta);
    this.order = this.method.order;
  }

  /** Backward Euler without a memory, so that its steps can be halved. */
  readonly euler: Stepper = {
    order: 1,
    step: (t, dt, u) => {
      this.stages.system.beginStep?.(t, dt, u);
      this.stages.euler(t + dt, dt, u);
      this.takeResult(u);
    },
  };

  step(t: number, dt: number, u: Float64Array): void {
    const { stages } = this;
    if (isThetaMethod(this.name) && this.accepted === 0) this.makeConsistent(t, dt, u);
    stages.system.beginStep?.(t, dt, u);
    this.method.step(t, dt, u);
    this.takeResult(u);
  }

  estimate(t: number, dt: number, u: Float64Array, error: Float64Array): void {
    this.method.estimate(t, dt, u, this.trialRate, error);
  }

  accept(dt: number, u: Float64Array): void {
    this.stages.space.copy(this.rate, this.trialRate);
    this.history.push(dt, u);
    this.accepted++;
  }

  makeConsistent(t: number, dt: number, u: Float64Array): void {
    const { stages } = this;
    stages.makeConsistent(t, INSTANT * dt, u);
    stages.space.copy(u, stages.u);
    stages.space.copy(this.rate, stages.rate);
    this.history.clear();
    this.history.push(0, u);
  }

  save(snapshot: Snapshot): void {
    snapshot.vectors.rate = this.rate.slice();
    this.history.save(snapshot);
    this.stages.system.save?.(snapshot);
  }

  restore(snapshot: Snapshot): void {
    this.accepted = snapshot.numbers.steps;
    this.rate.set(snapshot.vectors.rate);
    this.history.restore(snapshot);
    this.stages.system.restore?.(snapshot);
  }

  private takeResult(u: Float64Array): void {
    const { stages } = this;
    stages.space.copy(u, stages.u);
    stages.space.copy(this.trialRate, stages.rate);
  }
}

function checkImplicitOptions({ method = 'bdf2', theta, damping }: MethodOptions): void {
  if (!Object.hasOwn(METHODS, method)) {
    throw new InputError(unknownName('method', String(method), IMPLICIT_METHODS), { path: ['method'] });
  }
  if (method !== 'theta' && theta !== undefined) throw new InputError(`${method} has no theta`, { path: ['theta'] });
  checkNumber('theta', theta, 'from 0.5 to 1 for the method to be stable', (value) => value >= 1 / 2 && value <= 1);
  checkCount('damping', damping, 0);
}

/** The stepper of `options.method` from the state `u`. Its stages are solved as accurately as the steps need. */
export function implicitStepper(system: ImplicitSystem, u: Float64Array, options: MethodOptions): ImplicitStepper {
  checkImplicitOptions(options);
  const { method = 'bdf2', theta = 1 / 2, step, tolerance = DEFAULT_TOLERANCE } = options;
  const stageTolerance =
    step === undefined ? Math.max(STAGE_SHARE * tolerance, STAGE_TOLERANCE.least) : STAGE_TOLERANCE.givenSteps;
  return new ImplicitStepper(new Stages(system, stageTolerance), u, method, theta);
}

/** A marcher for F(t, u, u') = 0, which also knows u'. */
export interface ImplicitMarcher extends Marcher {
  /** The time derivative with which the state meets F = 0, as reaction forces need it. Zero before the first step. */
  readonly rate: Float64Array;
  /**
   * Before the first step, moves the state onto the constraints and finds its algebraic unknowns and its rate, so that
   * it can be shown. `dt` is a typical step. The methods themselves accept an inconsistent start.
   */
  makeConsistent(dt: number): void;
}

/**
 * A marcher that advances `u`, a vector of the system's space, in place. A step whose solve fails is retried shorter,
 * also if the steps are given. An `InputError` has the option's key as its path.
 */
export function marchImplicitSystem(
  system: ImplicitSystem,
  u: Float64Array,
  options: ImplicitOptions,
): ImplicitMarcher {
  const { damping = 0, step } = options;
  const stepper = implicitStepper(system, u, options);
  const opening: Opening =
    step === undefined
      ? { steps: Math.max(damping, OPENING_STEPS), stepper: stepper.euler }
      : { steps: damping, stepper: inHalves(stepper.euler) };
  const marcher = new Marcher(system, u, stepper, { ...options, retry: true }, opening);
  return Object.assign(marcher, {
    rate: stepper.rate,
    makeConsistent: (dt: number) => stepper.makeConsistent(marcher.time, dt, u),
  });
}
