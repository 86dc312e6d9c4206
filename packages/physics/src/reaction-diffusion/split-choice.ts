import { InputError } from '@partita/diagnostics';
import type { Formula, FormulaContext } from '@partita/formula';
import { firstStepOf, type Stepping } from '../time.ts';
import type { SplitChoice } from './discretization.ts';
import type { NodalSystem } from './nodal-system.ts';
import type { DecompositionSettings } from './settings.ts';

function readBlocks(blocks: Formula | Formula[], dimension: number, formulas: FormulaContext): number | number[] {
  const path = ['decomposition', 'blocks'];
  if (!Array.isArray(blocks)) return formulas.integer(blocks, path);
  if (blocks.length === 0 || blocks.length > dimension)
    throw new InputError(`needs one number, or one for each of the ${dimension} coordinates`, { path });
  return blocks.map((count, axis) => formulas.integer(count, [...path, axis]));
}

/** The keys of `decomposition` alone. */
export function readDecomposition(
  { layout, blocks, overlap }: DecompositionSettings,
  dimension: number,
  formulas: FormulaContext,
): SplitChoice {
  return {
    layout,
    blocks: blocks === undefined ? undefined : readBlocks(blocks, dimension, formulas),
    overlap: formulas.optional('positive', overlap, ['decomposition', 'overlap']),
  };
}

/** The keys of `decomposition`, with what their defaults depend on. */
export function readSplitChoice(
  { discretization }: NodalSystem,
  u: Float64Array,
  stepping: Stepping,
  decomposition: DecompositionSettings,
  formulas: FormulaContext,
): SplitChoice {
  const largestDiffusion = discretization.checkDiffusion(stepping.start, u);
  return {
    ...readDecomposition(decomposition, discretization.nodes.dimension, formulas),
    diffusionLength: Math.sqrt(largestDiffusion * (firstStepOf(stepping) ?? 0)),
  };
}
