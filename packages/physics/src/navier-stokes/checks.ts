import { asSource, Functional, MatrixForm, PointFunction, pathOf } from '@partita/assembly';
import { formatNumber, formatPoint, InputError, NumericalError } from '@partita/diagnostics';
import { SparseOperator } from '@partita/linalg';
import type { FormSystem } from '../weak-form/core/index.ts';
import type { FlowEquations } from './equations.ts';
import type { PressureLevel } from './pressure-level.ts';

/** Shares of the flow through the boundary. Interpolated profiles miss their balance a little. */
const IMBALANCE = { refused: 0.05, told: 0.002 };
/** A net flow below this share of the speed on the boundary is rounding. */
const ROUNDING = 1e-9;

/** The density or the viscosity at the vertices. */
export class Property {
  private readonly evaluate: (out: Float64Array, x: Float64Array) => void;
  private readonly values: Float64Array;
  private known?: number;

  constructor(
    private readonly system: FormSystem,
    private readonly equations: FlowEquations,
    private readonly key: 'density' | 'viscosity',
  ) {
    const { nodes } = system.forms.field(equations.names.pressure);
    const carried = key === 'density' && equations.names.density;
    const source = carried ? { formula: carried, path: [] } : asSource(equations.material[key]);
    this.evaluate = new PointFunction(system.forms, source).interpolator(nodes);
    this.values = new Float64Array(nodes.count);
  }

  /** The least value in the state `x`. One that is not positive is bad input if the state is the `initial` one. */
  least(x: Float64Array, initial = false): number {
    if (this.known) return this.known;
    const { values, key, equations } = this;
    this.evaluate(values, x);
    const bad = values.findIndex((value) => !(value > 0));
    if (bad >= 0) {
      const { forms } = this.system;
      const size = forms.mesh.spaceDimension;
      const point = forms.field(equations.names.pressure).nodes.points.subarray(size * bad, size * (bad + 1));
      const reason = `must be positive, but is ${formatNumber(values[bad])} at ${formatPoint(point)}`;
      if (initial || equations.isConstant[key]) throw new InputError(reason, { path: pathOf(equations.material[key]) });
      const advice = key === 'density' && equations.names.density ? '; its front needs a finer mesh' : '';
      throw new NumericalError(`the ${key} ${reason}${advice}`);
    }
    const least = values.reduce((a, b) => Math.min(a, b));
    if (equations.isConstant[key]) this.known = least;
    return least;
  }
}

/** The discrete -div u, and the check that an enclosed fluid is not asked to change its volume. */
export class Continuity {
  readonly operator: SparseOperator;
  private readonly defect: Float64Array;
  private readonly throughFlow: Functional;
  private readonly speed: Functional;

  constructor(
    private readonly system: FormSystem,
    equations: FlowEquations,
    private readonly level: PressureLevel,
  ) {
    const { forms } = system;
    const { pressure, velocity } = equations.names;
    const form = new MatrixForm(forms, equations.residual, { rows: [pressure], columns: [velocity] });
    this.operator = new SparseOperator(form.assemble(), forms.team);
    form.release();
    this.defect = forms.team.heap.float64(level.weights.length);
    const outline = (text: string): Functional => new Functional(forms, [equations.term(text, equations.outline)]);
    this.throughFlow = outline('abs(dot(u, n))/2');
    this.speed = outline('norm(u)');
  }

  /** `x` holds the prescribed velocities. */
  check(x: Float64Array): void {
    if (this.level.anchors.length === 0) return;
    this.operator.apply(this.defect, x);
    const gain = this.level.balance(this.defect);
    const speed = this.speed.value(x);
    if (speed === 0 || Math.abs(gain) <= ROUNDING * speed) return;
    const share = Math.abs(gain) / (this.throughFlow.value(x) + IMBALANCE.refused * speed);
    if (share <= IMBALANCE.told) return;
    const { forms, solving, environment } = this.system;
    const when = solving.time ? ` at t = ${formatNumber(forms.time)}` : '';
    const excess = `${gain > 0 ? 'inflow exceeds the outflow' : 'outflow exceeds the inflow'} by ${formatNumber(Math.abs(gain), 3)}`;
    const finding = `the ${excess}${when}, but the fluid is enclosed and incompressible`;
    if (share > IMBALANCE.refused) {
      throw new InputError(`${finding}; balance the velocities, or make a boundary an 'outflow'`, {
        path: ['boundary'],
        atKey: true,
      });
    }
    environment.warn(`${finding}; a uniform source makes up for it`, 'balance');
  }
}
