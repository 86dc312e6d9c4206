import { PointFunction, type Source } from '@partita/assembly';
import { formatNumber, formatPoint, InputError, NumericalError } from '@partita/diagnostics';
import type { ImplicitSystem, Snapshot, Stage } from '@partita/integrators';
import { VectorSpace } from '@partita/linalg';
import { PointLocator } from '@partita/mesh';
import { Continuity, Property } from '../navier-stokes/checks.ts';
import type { FlowEquations } from '../navier-stokes/equations.ts';
import { PressureLevel } from '../navier-stokes/pressure-level.ts';
import { Splitting } from '../navier-stokes/splitting.ts';
import type { FormSystem } from '../weak-form/core/index.ts';
import { type Body, MODES } from './bodies.ts';
import type { Surroundings } from './contacts.ts';
import { Repulsion } from './repulsion.ts';
import { RigidStep } from './rigid-step.ts';

/**
 * The sweeps of a stage stop when one changes the velocity by this share. Its divergence is no guide: in the cells that a
 * surface cuts, some remains whatever the pressure. The first step starts from no pressure, and is solved more closely.
 */
const ALLOWED = { first: 2e-3, later: 0.015 };
/** With a greater change the step fails, unless the fluid moves by less than this share of a radius in it. */
const DOUBTFUL = 0.03;
const MOST_SWEEPS = 30;
/** A sweep that leaves this share of the change is the last, if the fluid has all but come to rest. */
const STAGNATION = 0.8;
/** In radii: how far a body may be from where the last sweep had it, and how far it may move in a step. */
const TRAVEL = { inSweep: 0.02, inStep: 0.5 };
/** The cells across a particle below which the model is refused, and below which the user is told. */
const RESOLUTION = { refused: 2, told: 4 };

/** What a suspension is made of, besides its flow. */
export interface Ingredients {
  readonly equations: FlowEquations;
  readonly bodies: readonly Body[];
  readonly surroundings: Surroundings;
  readonly gap: number;
  readonly gravity: Source;
}

/** A flow with rigid bodies. Its vectors hold the flow's unknowns, then the bodies' motions, then their poses. */
export class Suspension implements ImplicitSystem {
  readonly space: VectorSpace;
  readonly counts = { splittingSweeps: 0, linearIterations: 0 };
  private readonly momentum: RigidStep;
  private readonly repulsion: Repulsion;
  private readonly splitting: Splitting;
  private readonly continuity: Continuity;
  private readonly viscosity: Property;
  private readonly gravity: PointFunction;
  private readonly locator: PointLocator;
  private readonly isOpen: (vertex: number) => boolean;
  private readonly excess: readonly number[];
  /** The state at the step's start, and the pressure that a sweep corrects. */
  private readonly start: Float64Array;
  private readonly pressure: Float64Array;
  /** The rates of the motions in the last stage. */
  private readonly accelerations: Float64Array;
  private isFirstStep = true;

  constructor(
    private readonly flow: FormSystem,
    private readonly ingredients: Ingredients,
  ) {
    const { forms } = flow;
    const { equations, bodies, surroundings, gap, gravity } = ingredients;
    this.excess = bodies.flatMap(({ excess }) => excess);
    this.space = new VectorSpace(forms.size + 2 * this.excess.length, forms.team);
    const level = new PressureLevel(forms, equations);
    const { ofPlaces } = forms.field(equations.names.pressure).nodes;
    this.isOpen = (vertex) => level.isHeld[ofPlaces[vertex]] === 1 && !level.anchors.includes(ofPlaces[vertex]);
    this.continuity = new Continuity(flow, equations, level);
    this.viscosity = new Property(flow, equations, 'viscosity');
    this.repulsion = new Repulsion(surroundings, gap);
    this.momentum = new RigidStep(flow, equations, bodies, surroundings, this.repulsion);
    const options = { isWeighted: true, isRotational: true, momentum: this.momentum };
    this.splitting = new Splitting(flow, equations, level, this.continuity.operator, options);
    this.gravity = new PointFunction(forms, gravity);
    this.locator = new PointLocator(forms.mesh);
    this.start = this.space.create();
    this.pressure = forms.team.heap.float64(level.weights.length);
    this.accelerations = new Float64Array(this.excess.length);
  }

  /** Views of a vector. */
  partsOf(whole: Float64Array): Record<'x' | 'motions' | 'poses', Float64Array> {
    const { size } = this.flow.forms;
    const end = size + this.excess.length;
    return { x: whole.subarray(0, size), motions: whole.subarray(size, end), poses: whole.subarray(end) };
  }

  /** Gives the initial state the velocities of the walls and the bodies, and refuses one that cannot be computed. */
  prepare(whole: Float64Array): void {
    const { forms, boundaryValues } = this.flow;
    const { x, motions, poses } = this.partsOf(whole);
    const { ties } = this.momentum;
    boundaryValues.impose(x);
    this.viscosity.least(x, true);
    this.continuity.check(x);
    ties.place(poses);
    this.checkResolution(poses);
    ties.impose(forms.valuesOf(this.ingredients.equations.names.velocity, x), motions);
  }

  /** Gives the initial state the pressure after a step `dt`, unless that step is too long. */
  findPressure(t: number, dt: number, whole: Float64Array): void {
    const { space } = this;
    const [trial, offset] = [space.create(whole), space.create()];
    space.combine(offset, [-1 / dt, whole]);
    this.beginStep(t, dt, whole);
    try {
      this.solveStage({ t: t + dt, shift: 1 / dt, offset, tolerance: ALLOWED.first }, trial);
      this.pressureOf(whole).set(this.pressureOf(trial));
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
    }
    space.discard(trial, offset);
  }

  beginStep(t: number, _dt: number, whole: Float64Array): void {
    this.isFirstStep = t <= (this.flow.solving.time?.start ?? 0);
    this.start.set(whole);
  }

  /** Sweeps through momentum and pressure until the splitting error is small, and the poses and contacts stand. */
  solveStage(stage: Stage, whole: Float64Array): void {
    const { flow, momentum, excess, accelerations, pressure } = this;
    const { shift } = stage;
    const { x, motions, poses } = this.partsOf(whole);
    const offset = this.partsOf(stage.offset);
    flow.forms.time = stage.t;
    flow.boundaryValues.impose(x);
    this.continuity.check(x);
    this.viscosity.least(x);
    const weights = this.weights(this.partsOf(this.start).poses, x);
    const rests = new Float64Array(excess.length);
    const move = (): void => poses.set(motions.map((motion, i) => (motion - offset.poses[i]) / shift));
    momentum.begin({ motions, poses, rests, slopes: excess.map((mass) => shift * Math.max(mass, 0)) }, x);
    pressure.set(this.pressureOf(this.start));
    const expected = flow.forms.valuesOf(this.ingredients.equations.names.increment, offset.x);
    // The pressure's step gives a light body the fluid's inertia. The lack of it must lag a sweep, or that is unstable.
    const fewest = excess.some((mass) => mass < 0) ? 2 : 1;
    move();
    const allowed = this.isFirstStep ? ALLOWED.first : ALLOWED.later;
    let change = Number.POSITIVE_INFINITY;
    for (let sweep = 1; sweep <= MOST_SWEEPS; sweep++) {
      const last = change;
      const placed = poses.slice();
      rests.set(excess.map((mass, i) => mass * (mass < 0 ? accelerations[i] : offset.motions[i]) - weights[i]));
      momentum.place(x);
      if (momentum.ties.resolutions().some((cells) => cells < 1)) this.checkStep(poses);
      const error = this.splitting.solve({ ...stage, offset: offset.x }, x, pressure, 1);
      this.counts.splittingSweeps++;
      this.counts.linearIterations += momentum.iterations;
      move();
      accelerations.set(motions.map((motion, i) => shift * motion + offset.motions[i]));
      change = momentum.correction;
      const isSpent = !this.isFirstStep && change > STAGNATION * last && this.isCalm(x, shift);
      // The first sweep has not felt its own correction of the pressure.
      const isSplitWell = (sweep === 1 ? error : change) <= allowed || isSpent;
      const stands = this.repulsion.confirm(motions) && this.travel(placed, poses).share <= TRAVEL.inSweep;
      if (sweep >= fewest && isSplitWell && stands) break;
      // The splitting adds the increment that it expects, which the next sweep has already.
      const reached = this.pressureOf(x);
      for (let i = 0; i < pressure.length; i++) pressure[i] = reached[i] + expected[i];
    }
    if (!(change <= DOUBTFUL) && !this.isCalm(x, shift)) {
      throw new NumericalError('velocity and pressure do not settle; the mesh may be too coarse for so fast a flow');
    }
    this.checkStep(poses);
    this.checkOpenings(poses);
    this.repulsion.leastShift = Math.min(this.repulsion.leastShift, shift);
  }

  save({ numbers, vectors }: Snapshot): void {
    numbers.leastShift = this.repulsion.leastShift;
    vectors.accelerations = this.accelerations.slice();
  }

  restore({ numbers, vectors }: Snapshot): void {
    this.repulsion.leastShift = numbers.leastShift;
    this.accelerations.set(vectors.accelerations);
  }

  private pressureOf(x: Float64Array): Float64Array {
    return this.flow.forms.valuesOf(this.ingredients.equations.names.pressure, x);
  }

  private isCalm(x: Float64Array, shift: number): boolean {
    const { equations, bodies } = this.ingredients;
    const limit = DOUBTFUL * shift * Math.min(...bodies.map(({ radius }) => radius));
    return this.flow.forms.valuesOf(equations.names.velocity, x).every((speed) => Math.abs(speed) <= limit);
  }

  /** For each mode, the weight less the buoyancy. */
  private weights(poses: Float64Array, x: Float64Array): number[] {
    const { gravity, locator } = this;
    const { bodies, surroundings } = this.ingredients;
    return bodies.flatMap(({ excess: [mass] }, body) => {
      const [gx, gy] = gravity.at(gravity.locate(surroundings.centre(poses, body), locator), x);
      return [mass * gx, mass * gy, 0];
    });
  }

  /** The body that moves by the greatest share of its radius. */
  private travel(from: Float64Array, to: Float64Array): { body: number; share: number } {
    const shares = this.ingredients.bodies.map(({ radius }, body) => {
      const at = MODES * body;
      return { body, share: Math.hypot(to[at] - from[at], to[at + 1] - from[at + 1]) / radius };
    });
    return shares.reduce((most, next) => (next.share <= most.share ? most : next));
  }

  /** Fails a step that is too long, which is then taken again shorter. So no body ever passes through anything. */
  private checkStep(poses: Float64Array): void {
    const { surroundings, gap } = this.ingredients;
    const { body, share } = this.travel(this.partsOf(this.start).poses, poses);
    if (!(share <= TRAVEL.inStep)) {
      throw new NumericalError(`particle ${body + 1} moves more than half its radius in one step`);
    }
    const closest = surroundings.closest(poses);
    if (closest.gap < gap / 2) {
      const other = closest.other < 0 ? 'the boundary' : `particle ${closest.other + 1}`;
      throw new NumericalError(`particle ${closest.body + 1} is pressed against ${other}`);
    }
    this.checkResolution(poses);
  }

  private checkOpenings(poses: Float64Array): void {
    const { surroundings, gap } = this.ingredients;
    const held = surroundings
      .near(poses)
      .find(
        (contact) => contact.other < 0 && contact.gap < 2 * gap && surroundings.verticesOf(contact).every(this.isOpen),
      );
    if (!held) return;
    const finding = `particle ${held.body + 1} has reached an opening at t = ${formatNumber(this.flow.forms.time)}`;
    this.flow.environment.warn(`${finding}, which holds it back like a sieve; lengthen the domain`, 'opening');
  }

  private checkResolution(poses: Float64Array): void {
    const { bodies, surroundings } = this.ingredients;
    for (const [body, cells] of this.momentum.ties.resolutions().entries()) {
      if (cells >= RESOLUTION.told) continue;
      const place = formatPoint(surroundings.centre(poses, body));
      const finding = `particle ${body + 1} is only ${formatNumber(Math.floor(10 * cells) / 10)} cells across at ${place}`;
      const advice = `along its path, make the cells no larger than ${formatNumber(bodies[body].radius / 3, 2)}`;
      if (cells < RESOLUTION.refused) throw new InputError(`${finding}; ${advice}`, { path: ['particles', body] });
      this.flow.environment.warn(`${finding}, so its drag is inaccurate; ${advice}`, 'resolution');
    }
  }
}
