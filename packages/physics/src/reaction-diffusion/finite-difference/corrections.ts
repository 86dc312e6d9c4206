import { type GridProblem, LineStencil, type Side, sidesOf } from '@partita/assembly';
import type { Expression } from '@partita/formula';
import type { BoundaryTerm, BoundaryValues } from '@partita/integrators';

/** The whole solution with its boundary values at a time, from a `state` if the scheme knows one. */
type Solution = (time: number, state?: Float64Array) => Float64Array;

function hasStates(formula: BoundaryValues): boolean {
  return 'terms' in formula ? formula.terms.every(({ of }) => hasStates(of)) : formula.state !== undefined;
}

/** Evaluates the schemes' formulas for corrected boundary values, on the sides of a grid. */
export class BoundaryCorrections {
  private readonly sides: Side[][];
  private readonly stencils: LineStencil[];
  /** What each part is, by its index: a direction, the reaction, or nothing that a side can tell. */
  private readonly parts: (LineStencil | 'reaction' | undefined)[];

  constructor(
    private readonly problem: GridProblem,
    reactions: readonly Expression[],
    reactionPart: number,
    private readonly solution: Solution,
  ) {
    this.sides = sidesOf(problem, reactions);
    this.stencils = problem.axes.map((axis) => new LineStencil(problem, axis, [...problem.fields.keys()]));
    this.parts = [undefined, ...this.stencils];
    this.parts.splice(reactionPart, reactionPart === 0 ? 1 : 0, 'reaction');
  }

  /** Writes the values on the two sides of an axis to `given`, and NaN where a field must keep its condition. */
  write(axis: number, formula: BoundaryValues, given: Float64Array): void {
    const isKnown = this.problem.oneSided && hasStates(formula);
    this.sides[axis].forEach((side, end) => {
      const corrects = side.isPrescribed.map((whole) => whole || isKnown);
      const out = given.subarray(end * side.length, (end + 1) * side.length).fill(Number.NaN);
      if (!corrects.includes(true)) return;
      this.evaluate(side, formula).forEach((value, slot) => {
        if (corrects[slot % corrects.length] && Number.isFinite(value)) out[slot] = value;
      });
    });
  }

  private evaluate(side: Side, formula: BoundaryValues, known = new Map<BoundaryValues, Float64Array>()): Float64Array {
    let values = known.get(formula);
    if (values) return values;
    if ('terms' in formula) {
      values = new Float64Array(side.length);
      for (const { weight, of, apply } of formula.terms) {
        const term = this.applyPart(side, apply, this.evaluate(side, of, known));
        for (let slot = 0; term && slot < values.length; slot++) values[slot] += weight * term[slot];
      }
    } else {
      values = side.values(formula.time, this.solution(formula.time, formula.state));
    }
    known.set(formula, values);
    return values;
  }

  private applyPart(side: Side, apply: BoundaryTerm['apply'], values: Float64Array): Float64Array | undefined {
    if (!apply) return values;
    const part = this.parts[apply.part];
    return part === 'reaction' ? side.reaction(apply.t, values) : part && side.differences(part, apply.t, values);
  }
}
