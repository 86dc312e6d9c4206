import { type Form, Functional, type Integrals, nodesOn, PointFunction, readIntegrals } from '@partita/assembly';
import { InputError, type KeyPath, locating } from '@partita/diagnostics';
import { canonicalName, compile, type Formula, TIME, variablesOf } from '@partita/formula';
import type { FormSystem } from './system.ts';

export const AXES = ['x', 'y', 'z'] as const;

/** The value of a scalar formula at a point. */
export interface PointQuantity {
  at: Formula[];
  value: Formula;
}

/** The largest value of a scalar formula at the nodes. */
export interface LargestQuantity {
  max: Formula;
}

/** The smallest value of a scalar formula at the nodes. */
export interface SmallestQuantity {
  min: Formula;
}

/**
 * The inflow or force that holds a field at its prescribed values on a boundary. It is taken from the residual, so it is
 * more accurate than an integral of the gradient, and balances the loads exactly.
 */
export interface ReactionQuantity {
  /** The field. */
  reaction: string;
  /** The boundary. */
  on: string | number;
  /** For a vector field. */
  component?: 'x' | 'y' | 'z';
}

/** A sum of integrals, a value at a point, an extreme, a reaction, or a formula of time and the other quantities. */
export type Quantity = Integrals | PointQuantity | LargestQuantity | SmallestQuantity | ReactionQuantity | Formula;

/** Fields to measure. Those without equations of their own have no reactions. */
type Subject = Pick<FormSystem, 'forms' | 'environment'> & { problem: Pick<FormSystem['problem'], 'quantities'> };

export interface Meter {
  /** Meters that are given the same `occasion` see the same state, and may share their work. */
  value(x: Float64Array, rate?: Float64Array, occasion?: symbol): number;
  release?(): void;
}

/** A quantity that a physics defines. */
export type OwnQuantity = { readonly form: Form } | { meter(system: FormSystem): Meter };

function pointMeter({ at, value }: PointQuantity, path: KeyPath, { forms, environment }: Subject): Meter {
  const place = { path: [...path, 'at'] };
  const point = environment.formulas.vector(at, place.path, forms.mesh.spaceDimension);
  const { part } = forms;
  const source = { formula: value, path: [...path, 'value'], shape: [] };
  const formula = new PointFunction(forms, source);
  const site = locating(place, () => (part?.whole ? new PointFunction(part.whole, source) : formula).locate(point));
  if (!part) return { value: (x, rate) => formula.at(site, x, rate)[0] };
  const cell = part.submesh.cells.indexOf(site.cell);
  return { value: (x, rate) => part.ranks.sum(part.ownCells[cell] ? formula.at({ ...site, cell }, x, rate)[0] : 0) };
}

function extremeMeter(kind: 'min' | 'max', formula: Formula, path: KeyPath, { forms }: Subject): Meter {
  const nodes = forms.nodes(Math.max(...forms.fields.map(({ degree }) => degree)));
  const neutral = kind === 'min' ? Number.POSITIVE_INFINITY : Number.NEGATIVE_INFINITY;
  const evaluate = new PointFunction(forms, { formula, path: [...path, kind], shape: [] }).interpolator(
    nodes,
    undefined,
    neutral,
  );
  const values = new Float64Array(nodes.count);
  return {
    value(x, rate) {
      evaluate(values, x, rate);
      const { part } = forms;
      if (!part) return values.reduce((best, value) => Math[kind](best, value));
      const own = nodes.ofCells.filter((_, i) => part.ownCells[Math.floor(i / nodes.width)]);
      return part.ranks[kind](own.reduce((best, node) => Math[kind](best, values[node]), neutral));
    },
  };
}

function reactionMeter({ reaction, on, component }: ReactionQuantity, path: KeyPath, system: FormSystem): Meter {
  const { forms, space, residual } = system;
  const { vector, components, offset } = locating({ path: [...path, 'reaction'] }, () => forms.field(reaction));
  const nodes = locating({ path: [...path, 'on'] }, () => nodesOn(forms, { field: reaction, on: String(on) }));
  const axis = AXES.indexOf(component ?? 'x');
  if (vector !== (component !== undefined) || axis >= components) {
    const wanted = vector ? `needs a 'component': ${AXES.slice(0, components).join(' or ')}` : 'has no components';
    throw new InputError(`the reaction of '${reaction}' ${wanted}`, { path });
  }
  return {
    value(x, rate) {
      const forces = residual.assemble(space.create(), x, rate);
      const sum = (): number => nodes.reduce((own, node) => own + forces[offset + components * node + axis], 0);
      const total = space.distribution?.sum([forces], sum) ?? sum();
      space.discard(forces);
      return total;
    },
  };
}

function meterOf(
  quantity: Exclude<Quantity, Formula> | OwnQuantity,
  path: KeyPath,
  system: Subject | FormSystem,
): Meter {
  if ('meter' in quantity) {
    if ('residual' in system) return quantity.meter(system);
    throw new Error('a meter needs the equations');
  }
  if ('at' in quantity) return pointMeter(quantity, path, system);
  if ('max' in quantity) return extremeMeter('max', quantity.max, path, system);
  if ('min' in quantity) return extremeMeter('min', quantity.min, path, system);
  if ('reaction' in quantity) {
    if ('residual' in system) return reactionMeter(quantity, path, system);
    throw new InputError('a reaction belongs among the quantities of the part that has the field', { path });
  }
  const integrals = readIntegrals('form' in quantity ? quantity.form : quantity, path);
  if (integrals.length === 0 && !('form' in quantity))
    throw new InputError("needs an integrand, such as 'cells'", { path });
  return new Functional(system.forms, integrals);
}

/** The numbers that a problem reports. */
export class Quantities {
  private readonly names: string[];
  private readonly meters = new Map<number, Meter>();
  /** Each comes after those that it uses. They take the time and then all quantities. */
  private readonly formulas = new Map<number, (...values: number[]) => number>();

  /** Formulas may also use the `given` quantities, which are measured elsewhere. */
  constructor(
    private readonly system: Subject,
    given: Readonly<Record<string, Meter>> = {},
  ) {
    const { quantities = {} } = system.problem;
    this.names = [...Object.keys(given), ...Object.keys(quantities)];
    for (const [index, meter] of Object.values(given).entries()) this.meters.set(index, meter);
    const variables = this.names.map(canonicalName);
    const read = (index: number, waiting: readonly number[]): void => {
      if (index < 0 || this.meters.has(index) || this.formulas.has(index)) return;
      const path = ['quantities', this.names[index]];
      const quantity = quantities[this.names[index]];
      if (typeof quantity === 'object') {
        this.meters.set(index, meterOf(quantity, path, system));
        return;
      }
      if (waiting.includes(index)) throw new InputError('the quantity is defined by itself', { path });
      const fields = system.forms.fields.map(({ name }) => name);
      const expression = system.environment.formulas.formula(quantity, path, {
        time: true,
        variables: [...variables, ...fields],
      });
      for (const name of variablesOf(expression)) {
        if (name !== TIME && !variables.includes(name)) {
          throw new InputError(`'${name}' is a field; for its integral, write { cells: ${quantity} }`, { path });
        }
        read(variables.indexOf(name), [...waiting, index]);
      }
      this.formulas.set(index, compile(expression, [TIME, ...variables]));
    };
    for (const index of this.names.keys()) read(index, []);
  }

  measure(x: Float64Array, rate?: Float64Array): Record<string, number> {
    const occasion = Symbol();
    const values = this.names.map((_, index) => this.meters.get(index)?.value(x, rate, occasion) ?? Number.NaN);
    for (const [index, formula] of this.formulas) values[index] = formula(this.system.forms.time, ...values);
    return Object.fromEntries(this.names.map((name, index) => [name, values[index]]));
  }

  release(): void {
    for (const meter of this.meters.values()) meter.release?.();
  }
}
