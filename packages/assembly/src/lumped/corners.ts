import { apply, dependsOn, type Expression, ZERO } from '@partita/formula';

/** The variable for a coordinate or a field at one corner of the cell. */
export function atCorner(name: string, corner: number): string {
  return `${name}@${corner}`;
}

/** A coefficient such as D = u dips below zero when the solution undershoots at a front. */
export function clippedDiffusion(diffusion: Expression, fieldNames: readonly string[]): Expression {
  return dependsOn(diffusion, fieldNames) ? apply('max', diffusion, ZERO) : diffusion;
}
