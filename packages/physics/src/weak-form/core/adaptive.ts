import { Functional, type Integrals, readIntegrals, residualIndicator } from '@partita/assembly';
import { formatNumber, InputError, NumericalError } from '@partita/diagnostics';
import type { Formula, FormulaContext } from '@partita/formula';
import type { Snapshot } from '@partita/integrators';
import { refineMarked } from '@partita/mesh';
import type { Frame } from '../../frame.ts';
import type { Details, Measures, Simulation } from '../../simulation.ts';
import { SteadySimulation } from './steady.ts';
import { FormSystem } from './system.ts';
import { transfer } from './transfer.ts';

/** Solves a steady problem again and again, each time on a mesh that is finer where the error is largest. */
export interface Adaptation {
  /** Stops when the estimate of the error is at most this. */
  tolerance?: Formula;
  /** Stops after this many refinements. */
  refinements?: Formula;
  /** Stops when there are at least this many unknowns: 500000 by default, or 20000 if nothing else says when to stop. */
  unknowns?: Formula;
  /** The cells with the largest errors are refined, until they hold this share of the squared estimate; 0.5 by default. */
  fraction?: Formula;
  /** Integrals whose share in each cell is its squared error. Default: the residual estimate of the error in energy. */
  indicator?: Integrals;
}

const MOST_REFINEMENTS = 100;

function readAdaptation(
  { tolerance, refinements, unknowns, fraction = 0.5, indicator }: Adaptation,
  formulas: FormulaContext,
) {
  const share = formulas.positive(fraction, ['adapt', 'fraction']);
  if (share > 1) throw new InputError('must be at most 1', { path: ['adapt', 'fraction'] });
  return {
    tolerance: tolerance === undefined ? 0 : formulas.positive(tolerance, ['adapt', 'tolerance']),
    refinements: formulas.integer(refinements ?? MOST_REFINEMENTS, ['adapt', 'refinements'], 0),
    unknowns: formulas.integer(unknowns ?? ((tolerance ?? refinements) === undefined ? 20_000 : 500_000), [
      'adapt',
      'unknowns',
    ]),
    fraction: share,
    indicator: indicator && readIntegrals(indicator, ['adapt', 'indicator']),
  };
}

/** The fewest cells that hold `wanted` of the squared errors (Dörfler, 1996), and all that tie with the last of them. */
function markCells(errors: Float64Array, wanted: number): Float64Array {
  const sorted = errors.slice().sort();
  let last = sorted.length - 1;
  for (let sum = sorted[last]; sum < wanted && last > 0; ) sum += sorted[--last];
  return errors.map((error, cell) => (error >= sorted[last] * (1 - 1e-9) ? cell : -1)).filter((cell) => cell >= 0);
}

/** Each step solves on one mesh. */
export class AdaptiveSimulation implements Simulation {
  readonly clock = { time: 0, steps: 0, finished: false };
  private readonly options: ReturnType<typeof readAdaptation>;
  private indicator: Functional;
  /** The cells that were marked after each solve. */
  private readonly marks: Float64Array[] = [];
  private estimate = Number.NaN;

  constructor(
    private current: SteadySimulation,
    adaptation: Adaptation,
  ) {
    this.options = readAdaptation(adaptation, current.system.environment.formulas);
    this.indicator = this.makeIndicator();
  }

  advance(): void {
    if (this.clock.steps > 0) this.refine();
    this.current.advance();
    this.assess();
    const { tolerance } = this.options;
    if (!this.clock.finished || tolerance === 0 || this.estimate <= tolerance) return;
    const state = `the error estimate is still ${formatNumber(this.estimate, 2)}, above adapt.tolerance`;
    this.current.system.environment.warn(
      `refinement stopped at its limit, with ${this.current.x.length} unknowns; ${state}`,
    );
  }

  frame(): Frame {
    return this.current.frame();
  }

  measure(): Measures {
    const { fields, quantities } = this.current.measure();
    return { fields, quantities: { errorEstimate: this.estimate, unknowns: this.current.x.length, ...quantities } };
  }

  details(): Details {
    return { solver: { ...this.current.details().solver, refinements: Math.max(0, this.clock.steps - 1) } };
  }

  save(): Snapshot {
    const { numbers, vectors } = this.current.save();
    for (const [i, marked] of this.marks.slice(0, -1).entries()) vectors[`marked${i}`] = marked.slice();
    return { numbers: { ...numbers, steps: this.clock.steps }, vectors };
  }

  /** Repeats the refinements of the saved run. */
  restore(snapshot: Snapshot): void {
    const { steps } = snapshot.numbers;
    for (let i = 0; i < steps - 1; i++) {
      this.marks.push(snapshot.vectors[`marked${i}`]);
      this.refine();
    }
    this.current.restore(snapshot);
    if (steps > 0) this.assess();
  }

  private makeIndicator(): Functional {
    const { forms, problem } = this.current.system;
    const { indicator } = this.options;
    const found = indicator
      ? new Functional(forms, indicator)
      : residualIndicator(forms, problem.residual, problem.boundaryValues ?? []);
    if (found) return found;
    throw new InputError("needs an 'indicator', because no equation has a diffusion term", {
      path: ['adapt'],
      atKey: true,
    });
  }

  private assess(): void {
    const { tolerance, refinements, unknowns, fraction } = this.options;
    const errors = this.indicator.byCell(this.current.x);
    if (!errors.every((error) => error >= 0 && Number.isFinite(error))) {
      throw new NumericalError('the error indicator is negative or not finite in some cells');
    }
    const total = errors.reduce((sum, error) => sum + error);
    this.estimate = Math.sqrt(total);
    this.clock.steps = this.marks.push(markCells(errors, fraction * total));
    this.clock.finished =
      this.estimate <= tolerance || this.clock.steps > refinements || this.current.x.length >= unknowns;
  }

  private refine(): void {
    const coarse = this.current;
    const { problem, solving, environment } = coarse.system;
    const { mesh, parents } = refineMarked(environment.mesh, this.marks[this.marks.length - 1]);
    const system = new FormSystem(problem, solving, { ...environment, mesh });
    const x = system.space.create();
    transfer(coarse.system.forms, coarse.x, system.forms, x, parents);
    this.indicator.release();
    coarse.release();
    this.current = new SteadySimulation(system, x);
    this.indicator = this.makeIndicator();
  }
}
