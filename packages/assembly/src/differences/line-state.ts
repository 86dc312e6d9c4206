import { apply, differentiate } from '@partita/formula';
import { type NodalFunction, nodalFunction } from '../lumped/nodal-function.ts';
import { type Axis, DERIVED, endSlot, FREE, type GridProblem, lineStart } from './problem.ts';

/** A boundary condition, with its derivatives by each field of the group. */
interface CompiledCondition {
  readonly value: NodalFunction;
  readonly slopes: readonly NodalFunction[];
}

const MOST_ITERATIONS = 50;

/** The values of a group of fields along one line of the grid at a time. Field k at node i is the slot `i * size + k`. */
export class LineState {
  readonly size: number;
  readonly values: Float64Array;
  readonly roles: Int32Array;
  /** For each end and field, the change of a derived value for each unit of 4 y_1 - y_2; zero if none is derived. */
  readonly gains: Float64Array;
  /** The first node of the selected line. */
  start = 0;
  private line = 0;
  private readonly conditions: CompiledCondition[] = [];

  constructor(
    readonly problem: GridProblem,
    readonly axis: Axis,
    readonly group: readonly number[],
  ) {
    this.size = group.length;
    this.values = new Float64Array(axis.count * this.size);
    this.roles = new Int32Array(this.values.length);
    this.gains = new Float64Array(2 * this.size);
  }

  /** Moves to another line, and tells whether it has any unknown. */
  select(line: number): boolean {
    const { problem, axis, group, roles, size } = this;
    const step = axis.stride * problem.fields.length;
    this.line = line;
    this.start = lineStart(axis, line);
    for (let k = 0; k < size; k++) {
      let entry = this.start * problem.fields.length + group[k];
      for (let slot = k; slot < roles.length; slot += size, entry += step) roles[slot] = problem.roles[entry];
    }
    return roles.includes(FREE);
  }

  nodeAt(slot: number): number {
    return this.start + Math.floor(slot / this.size) * this.axis.stride;
  }

  entryAt(slot: number): number {
    return this.nodeAt(slot) * this.problem.fields.length + this.group[slot % this.size];
  }

  /** Copies the line out of a vector, in which its nodes are `first`, `first + stride` and so on. */
  gather(vector: Float64Array, into = this.values, first = this.start, stride = this.axis.stride): void {
    const { group, size } = this;
    const fields = this.problem.fields.length;
    for (let k = 0; k < size; k++) {
      let entry = first * fields + group[k];
      for (let slot = k; slot < into.length; slot += size, entry += stride * fields) into[slot] = vector[entry];
    }
  }

  /** The reverse of `gather`. */
  scatter(from: Float64Array, vector: Float64Array, add = false, first = this.start, stride = this.axis.stride): void {
    const { group, size } = this;
    const fields = this.problem.fields.length;
    for (let k = 0; k < size; k++) {
      let entry = first * fields + group[k];
      for (let slot = k; slot < from.length; slot += size, entry += stride * fields) {
        vector[entry] = add ? vector[entry] + from[slot] : from[slot];
      }
    }
  }

  /** The slot of field k at the line's first (0) or last (1) node. */
  slotAtEnd(end: number, k: number): number {
    return end * (this.values.length - this.size) + k;
  }

  /** Where field k at an end lies in the arrays that cover the two sides. */
  sideSlot(end: number, k: number): number {
    return endSlot(this.problem, this.axis, end, this.line) + this.group[k];
  }

  /** The index of the flux condition of field k at an end, or -1. */
  fluxAt(end: number, k: number): number {
    return this.problem.fluxes[this.axis.index][this.sideSlot(end, k)];
  }

  /** With one-sided differences, a flux condition is compiled as the outward slope that it asks for. */
  condition(index: number): CompiledCondition {
    if (!this.conditions[index]) {
      const { nodes, fields, conditions, oneSided, fluxes } = this.problem;
      const { field, expression, path } = conditions[index];
      const axis = this.axis.index;
      const names = this.group.map((f) => fields[f].name);
      const isFlux = fluxes[axis].includes(index);
      const formula = isFlux && oneSided ? apply('/', expression, fields[field].diffusion[axis][axis]) : expression;
      this.conditions[index] = {
        // A flux may fail at an iterate that Newton's method goes on to reject.
        value: nodalFunction(formula, nodes, { names }, isFlux ? undefined : path),
        slopes: isFlux ? names.map((name) => nodalFunction(differentiate(formula, name), nodes, { names })) : [],
      };
    }
    return this.conditions[index];
  }

  /** Fills in what is no unknown: from the conditions at `time`, or at the ends from `given` where that is not NaN. */
  close(time: number, given?: Float64Array): void {
    const { values, roles, size } = this;
    for (let slot = 0; slot < roles.length; slot++) {
      if (roles[slot] >= 0) values[slot] = this.condition(roles[slot]).value(this.nodeAt(slot), time);
    }
    if (this.problem.oneSided) this.derive(time);
    for (let end = 0; given && end < 2; end++) {
      for (let k = 0; k < size; k++) {
        const value = given[this.sideSlot(end, k)];
        if (!Number.isNaN(value)) values[this.slotAtEnd(end, k)] = value;
      }
    }
    this.hold(given);
  }

  /** Makes the ends that are `given` independent of the unknowns. */
  hold(given?: Float64Array): void {
    for (let end = 0; given && end < 2; end++) {
      for (let k = 0; k < this.size; k++)
        if (!Number.isNaN(given[this.sideSlot(end, k)])) this.gains[end * this.size + k] = 0;
    }
  }

  /** Solves 3 b - 4 y_1 + y_2 = 2 h slope(b) for the derived values b at both ends (Sommeijer et al. 1981). */
  private derive(time: number): void {
    const { values, roles, gains, size } = this;
    const reach = 2 * this.axis.spacing;
    gains.fill(0);
    for (let end = 0; end < 2 && !this.axis.periodic; end++) {
      const first = this.slotAtEnd(end, 0);
      const inward = end === 0 ? size : -size;
      const node = this.nodeAt(first);
      for (let slot = first; slot < first + size; slot++)
        if (roles[slot] === DERIVED) values[slot] = values[slot + inward];
      let moving = true;
      for (let iteration = 0; moving && iteration < MOST_ITERATIONS; iteration++) {
        moving = false;
        for (let k = 0, slot = first; k < size; k++, slot++) {
          if (roles[slot] !== DERIVED) continue;
          const index = this.fluxAt(end, k);
          const flux = index < 0 ? undefined : this.condition(index);
          const known = 4 * values[slot + inward] - values[slot + 2 * inward];
          const gain = 1 / (3 - reach * (flux?.slopes[k](node, time, values, first) ?? 0));
          const change = gain * (known + reach * (flux?.value(node, time, values, first) ?? 0) - 3 * values[slot]);
          values[slot] += change;
          gains[end * size + k] = gain;
          moving ||= Math.abs(change) > 1e-13 * (Math.abs(values[slot]) + Math.abs(known));
        }
      }
      if (moving) values.fill(Number.NaN, first, first + size);
    }
  }
}
