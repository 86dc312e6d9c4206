import { type NewtonOptions, type NodalFunction, nodalFunction } from '@partita/assembly';
import { NumericalError } from '@partita/diagnostics';
import type { FieldEntries } from '@partita/integrators';
import { spaceOf, type VectorSpace } from '@partita/linalg';
import { attempt, type Ranks, type Team } from '@partita/parallel';
import type { PaintedField } from '../brush.ts';
import type { Field } from '../frame.ts';
import type { FieldError, FieldStatistics, Measures } from '../simulation.ts';
import { statisticsOf } from '../statistics.ts';
import { blend } from './blend.ts';
import type { Discretization } from './discretization.ts';
import type { Equation } from './equations.ts';
import { FieldPasses } from './field-passes.ts';
import { notFinite, type ReactionProblem, worstEntry } from './reaction/problem.ts';
import { Reaction } from './reaction/reaction.ts';

/** The equations after discretization in space: what every way of solving them shares. */
export class NodalSystem {
  readonly space: VectorSpace;
  readonly fields: FieldEntries[];
  readonly passes: FieldPasses;
  readonly reaction?: Reaction;
  private readonly ranks?: Ranks;
  private readonly problem: ReactionProblem;
  private readonly prescribed: { f: number; nodes: Int32Array; value: NodalFunction }[];
  private readonly exact: (NodalFunction | undefined)[];

  constructor(
    readonly equations: readonly Equation[],
    readonly discretization: Discretization,
    team: Team,
    readonly newton: NewtonOptions,
    overflowAdvice: string,
  ) {
    const { nodes, mass, inverseMass, prescribed, distribution } = discretization;
    const whole = distribution && { distribution, count: distribution.total / equations.length };
    this.ranks = distribution?.ranks;
    this.space = spaceOf(mass.length, team, distribution);
    this.passes = new FieldPasses(team, equations.length, inverseMass, distribution);
    this.fields = equations.map((_, offset) => ({ offset, count: nodes.count, stride: equations.length, whole }));
    this.prescribed = prescribed.flatMap((formulas, f) =>
      formulas.map((given) => ({
        f,
        nodes: given.nodes,
        value: nodalFunction(given.expression, nodes, {}, given.path),
      })),
    );
    const shares: Float64Array[] = [];
    this.problem = {
      nodes,
      names: equations.map(({ name }) => name),
      rates: equations.map(({ reaction }, f) =>
        blend(discretization.reactions?.[f] ?? reaction, f, discretization, shares),
      ),
      shares,
      inverseMass,
      pinned: prescribed.map((formulas) => formulas.length > 0 || discretization.derivesValues === true),
      overflowAdvice,
    };
    const constrain = this.prescribed.length > 0 ? this.constrain : undefined;
    if (!discretization.includesReaction)
      this.reaction = Reaction.of(this.problem, team, constrain, newton, this.ranks);
    this.exact = equations.map(({ exact }, f) => {
      const own: Float64Array[] = [];
      return exact && nodalFunction(blend(exact, f, discretization, own), nodes, { shares: own });
    });
  }

  /** Writes the prescribed values at time t into `u`. */
  readonly constrain = (t: number, u: Float64Array): void => {
    const count = this.equations.length;
    attempt(this.ranks, () => {
      for (const { f, nodes, value } of this.prescribed) {
        for (let i = 0; i < nodes.length; i++) u[nodes[i] * count + f] = value(nodes[i], t);
      }
    });
  };

  /** Writes the exact solution at time t into `u`, for the fields that have one. */
  readonly writeExact = (t: number, u: Float64Array): void => {
    const count = this.equations.length;
    for (const [f, exact] of this.exact.entries()) {
      for (let node = 0; exact && node * count < u.length; node++) u[node * count + f] = exact(node, t);
    }
  };

  /** Throws if a value is not finite, or so large that its square is not. */
  checkFinite(t: number, u: Float64Array): void {
    if (Number.isFinite(this.space.dot(u, u))) return;
    const count = this.equations.length;
    const entry = worstEntry(u);
    const value = Number.isNaN(u[entry]) ? Number.NaN : u[entry] * Number.POSITIVE_INFINITY;
    const error = notFinite(this.problem, this.equations[entry % count].label, value, Math.floor(entry / count), t, u);
    const { ranks } = this;
    if (!ranks) throw error;
    const isWorst = Object.is(ranks.max(Math.abs(u[entry])), Math.abs(u[entry]));
    throw new NumericalError(ranks.broadcast(error.message, ranks.min(isWorst ? ranks.index : ranks.count)));
  }

  /** The fields as a brush sees them. */
  paintedFields(): PaintedField[] {
    const { nodes, inverseMass } = this.discretization;
    const count = this.equations.length;
    return this.equations.map(({ label }, f) => ({
      name: label,
      nodes,
      entryOf: (node) => (inverseMass[node * count + f] === 0 ? -1 : node * count + f),
    }));
  }

  frameFields(u: Float64Array): Field[] {
    const { nodes, mass } = this.discretization;
    const count = this.equations.length;
    return this.equations.map(({ label }, f) => {
      const values = new Float64Array(nodes.count);
      for (let node = 0; node < values.length; node++) {
        values[node] = mass[node * count + f] > 0 ? u[node * count + f] : Number.NaN;
      }
      return { name: label, components: 1, ...this.discretization.onMesh(values) };
    });
  }

  measure(t: number, u: Float64Array): Measures['fields'] {
    return Object.fromEntries(
      this.equations.map(({ label }, f) => {
        const exact = this.exact[f];
        return [
          label,
          { ...this.statistics(u, f), ...(exact && { error: this.whereOwned(() => this.error(t, u, f, exact)) }) },
        ];
      }),
    );
  }

  statistics(u: Float64Array, f: number): FieldStatistics {
    const { ranks } = this;
    const own = this.whereOwned(() => statisticsOf(u, this.discretization.mass, f, this.equations.length));
    return ranks ? { min: ranks.min(own.min), max: ranks.max(own.max), integral: ranks.sum(own.integral) } : own;
  }

  /** Runs `measure` while the entries that belong to other ranks have no mass. */
  private whereOwned<Value>(measure: () => Value): Value {
    const { distribution, mass } = this.discretization;
    return distribution ? distribution.withoutCopies([mass], measure) : measure();
  }

  private error(t: number, u: Float64Array, f: number, exact: NodalFunction): FieldError {
    const { mass, inverseMass } = this.discretization;
    let [weighted, squares, unknowns, max] = [0, 0, 0, 0];
    for (let node = 0, entry = f; entry < u.length; node++, entry += this.equations.length) {
      if (mass[entry] === 0) continue;
      const error = u[entry] - exact(node, t);
      max = Math.max(max, Math.abs(error));
      weighted += mass[entry] * error * error;
      if (inverseMass[entry] === 0) continue;
      squares += error * error;
      unknowns++;
    }
    const { ranks } = this;
    if (ranks)
      [weighted, squares, unknowns, max] = [
        ranks.sum(weighted),
        ranks.sum(squares),
        ranks.sum(unknowns),
        ranks.max(max),
      ];
    return { l2: Math.sqrt(weighted), max, rms: Math.sqrt(squares / Math.max(1, unknowns)) };
  }
}
