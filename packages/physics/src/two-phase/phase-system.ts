import { Functional } from '@partita/assembly';
import { NumericalError } from '@partita/diagnostics';
import type { Stage } from '@partita/integrators';
import type { MixtureOptions } from '../cahn-hilliard/options.ts';
import { MixtureSystem } from '../cahn-hilliard/system.ts';
import type { Environment } from '../simulation.ts';
import { basisIntegrals, type Solving } from '../weak-form/core/index.ts';
import { PHASE, type PhaseProblem } from './equations.ts';

/** The change of the phase when the interface moves by its width. A step with more is taken again in halves. */
const LARGEST_CHANGE = 0.7;
/** Beyond this, the phase has left its wells for good. */
const LARGEST_PHASE = 1.5;
/** Bounds the correction when the last of an interface leaves through an opening. */
const LARGEST_CORRECTION = 0.05;

const layerAt = (phase: number): number => Math.max(0, 1 - phase * phase);

/**
 * The phase, carried by u . grad phase. The discrete div u is not zero at each point, and in conservative form it would
 * stir up the pure fluids, which a light one does not survive. What the phase gains this way is taken from the layer.
 */
export class PhaseSystem extends MixtureSystem {
  private readonly outflow: Functional;
  /** The integral of each basis function. */
  private readonly weights: Float64Array;

  constructor(problem: PhaseProblem, solving: Solving, options: MixtureOptions, environment: Environment) {
    super(problem, solving, options, environment);
    const { forms } = this;
    this.outflow = new Functional(forms, problem.outflow);
    this.weights = basisIntegrals(forms, [forms.field(PHASE)]);
  }

  override solveStage(stage: Stage, x: Float64Array): void {
    super.solveStage(stage, x);
    const { weights, previous } = this;
    let [layer, gain] = [0, this.outflow.value(x)];
    for (let i = 0; i < weights.length; i++) {
      if (Math.abs(x[i] - previous[i]) > LARGEST_CHANGE) throw new NumericalError('the interface outruns the step');
      if (Math.abs(x[i]) > LARGEST_PHASE) {
        throw new NumericalError(`${this.describe(i)} is far outside [-1, 1]; refine the mesh or raise the mobility`);
      }
      layer += weights[i] * layerAt(x[i]);
      gain += weights[i] * (stage.shift * x[i] + stage.offset[i]);
    }
    if (layer <= 0) return;
    const needed = gain / (stage.shift * layer);
    const correction = Math.max(-LARGEST_CORRECTION, Math.min(LARGEST_CORRECTION, needed));
    for (let i = 0; i < weights.length; i++) x[i] -= correction * layerAt(x[i]);
  }
}
