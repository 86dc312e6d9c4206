import { MatrixForm, VectorForm } from '@partita/assembly';
import { VectorSpace } from '@partita/linalg';
import type { FlowEquations } from '../navier-stokes/equations.ts';
import type { MomentumStep } from '../navier-stokes/splitting.ts';
import type { FormSystem } from '../weak-form/core/index.ts';
import { type Body, MODES } from './bodies.ts';
import type { Surroundings } from './contacts.ts';
import { JointSolver } from './joint-solver.ts';
import type { Repulsion } from './repulsion.ts';
import { Ties } from './ties.ts';

/** The bodies within one stage. */
export interface BodyStage {
  /** Guesses, which a solve improves. */
  readonly motions: Float64Array;
  readonly poses: Float64Array;
  /** For each mode, the excess of inertia times its acceleration, less that of weight: `slope * motion + rest`. */
  readonly slopes: readonly number[];
  readonly rests: Float64Array;
}

/**
 * The momentum step of a split flow, with the Newton-Euler equations of the bodies. The fluid's equations hold on the
 * whole mesh (Glowinski, Pan, Hesla, Joseph and Periaux, 2001), so their residual at a body's nodes adds up to the
 * displaced fluid's change of momentum less the force on the body. The body's own equation has only the excess.
 */
export class RigidStep implements MomentumStep {
  readonly ties: Ties;
  /** The iterations of the last solve, and the relative size of its correction. */
  iterations = 0;
  correction = 0;
  private readonly name: string;
  private readonly residual: VectorForm;
  private readonly matrix: MatrixForm;
  private readonly friction: MatrixForm;
  private readonly solver: JointSolver;
  private readonly space: VectorSpace;
  private readonly defect: Float64Array;
  private readonly change: Float64Array;
  private stage?: BodyStage;
  private isAssembled = false;

  constructor(
    private readonly system: FormSystem,
    equations: FlowEquations,
    bodies: readonly Body[],
    surroundings: Surroundings,
    private readonly repulsion: Repulsion,
  ) {
    const { forms, problem, boundaryValues } = system;
    const { name, nodes, offset, size } = forms.field(equations.names.velocity);
    const isFixed = boundaryValues.isFixed.subarray(offset, offset + size);
    const rows = [name];
    this.name = name;
    this.space = new VectorSpace(size, forms.team);
    this.residual = new VectorForm(forms, problem.residual, { rows });
    this.matrix = new MatrixForm(forms, equations.frozen(equations.residual), { rows });
    this.friction = new MatrixForm(forms, [equations.term('inner(mu*grad(u), grad(test(u)))')], { rows });
    this.ties = new Ties(nodes.points, isFixed, bodies, surroundings);
    this.solver = new JointSolver(
      system,
      name,
      this.matrix.matrix,
      isFixed,
      this.ties,
      repulsion,
      MODES * bodies.length,
    );
    [this.defect, this.change] = [this.solver.space.create(), this.solver.space.create()];
  }

  /** Announces a stage with the guess `x` for the flow. Its solves share one matrix. */
  begin(stage: BodyStage, x: Float64Array): void {
    this.stage = stage;
    this.isAssembled = false;
    this.repulsion.beginStage();
    if (!this.friction.isCurrent()) this.friction.assemble(x);
  }

  /** Moves the bodies on the mesh to the stage's present poses, and gives the flow `x` their velocities. */
  place(x: Float64Array): void {
    const { poses, motions } = this.present;
    this.ties.place(poses, this.friction.matrix);
    this.ties.impose(this.system.forms.valuesOf(this.name, x), motions);
  }

  solve(x: Float64Array, rate: Float64Array, shift: number): number {
    const { defect, change, ties, solver, repulsion } = this;
    const { poses, motions, slopes, rests } = this.present;
    const velocity = this.system.forms.valuesOf(this.name, x);
    const size = velocity.length;
    if (!this.isAssembled) {
      this.matrix.assemble(x, rate, 1, shift);
      solver.update(slopes);
      this.isAssembled = true;
    }
    solver.prepare((resistances) => repulsion.linearize(poses, motions, shift, resistances));

    this.residual.assemble(defect.subarray(0, size), x, rate);
    const forces = defect.subarray(size);
    for (let i = 0; i < forces.length; i++) forces[i] = slopes[i] * motions[i] + rests[i];
    ties.gather(forces, defect);
    repulsion.addResidual(forces, motions);
    ties.spread(change.fill(0), motions);
    for (const { node, spring } of ties.beside) {
      for (const i of [2 * node, 2 * node + 1]) defect[i] += spring * (velocity[i] - change[i]);
    }

    this.iterations = solver.solve(change, defect);
    for (let i = 0; i < size; i++) velocity[i] -= change[i];
    for (let i = 0; i < motions.length; i++) motions[i] -= change[size + i];
    const norm = this.space.norm(change.subarray(0, size));
    this.correction = norm && norm / Math.max(norm, this.space.norm(velocity));
    return this.correction;
  }

  /** No stage depends on an earlier one's matrices. */
  save(): void {}

  restore(): void {}

  private get present(): BodyStage {
    if (!this.stage) throw new Error('no stage has begun');
    return this.stage;
  }
}
