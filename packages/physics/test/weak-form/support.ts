import { FormulaContext } from '@partita/formula';
import { type Mesh, rectangleMesh } from '@partita/mesh';
import { Team } from '@partita/parallel';
import { type Simulation, startSimulation, type WeakForm } from '@partita/physics';

export type Keys = Omit<WeakForm, 'physics'>;

export const square = (divisions: number): Mesh => rectangleMesh([0, 1], [0, 1], [divisions, divisions]);

export function start(mesh: Mesh, keys: Keys): Promise<Simulation> {
  const warn = (message: string): never => {
    throw new Error(message);
  };
  const environment = { mesh, formulas: new FormulaContext(), team: new Team(), warn, earlierFrame: warn };
  return startSimulation({ physics: 'weak-form', ...keys }, environment);
}

export function finish(simulation: Simulation) {
  while (!simulation.clock.finished) simulation.advance(Number.POSITIVE_INFINITY);
  return {
    ...simulation.measure(),
    frame: simulation.frame(),
    solver: simulation.details?.().solver ?? {},
    clock: simulation.clock,
  };
}

export async function solve(mesh: Mesh, keys: Keys) {
  return finish(await start(mesh, keys));
}

/** The order of the L2 error of `field`, from two runs whose resolutions differ by two. */
export async function order(run: (level: number) => ReturnType<typeof solve>, field = 'u'): Promise<number> {
  const error = async (level: number) => (await run(level)).fields[field].error?.l2 ?? Number.NaN;
  return Math.log2((await error(1)) / (await error(2)));
}
