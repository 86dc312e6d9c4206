import { InputError, Interruption } from '@partita/diagnostics';
import { digest, readResult, resolvePath } from '@partita/io';
import type { Mesh } from '@partita/mesh';
import type { Ranks, Team } from '@partita/parallel';
import { defaultThreadsOn, withRanks } from '@partita/parallel/mpi';
import { type Environment, type Simulation, startSimulation } from '@partita/physics';
import { buildDomain } from '../domain/index.ts';
import type { Model } from '../model.ts';
import { modelOf, type Result, runSession, type SimulateOptions, withTeam } from '../running.ts';
import { formulasOf, meshArrays, Session } from '../session.ts';
import { Ensemble, follow } from './ensemble.ts';

/** Machines may see different files under one name, and ranks that disagree would wait for each other for ever. */
function checkSame(model: Model, mesh: Mesh, ranks: Ranks): void {
  const own = digest([JSON.stringify(model), ...meshArrays(mesh)]);
  const stranger = ranks.gather(own).findIndex((other) => other !== own);
  if (stranger > 0)
    throw new InputError(`rank ${stranger} has another model or mesh than rank 0; all must read the same`);
  ranks.agree();
}

/** The whole mesh lives no longer than this call. */
async function startPart(model: Model, folder: string, team: Team, ranks: Ranks): Promise<Simulation> {
  const formulas = formulasOf(model);
  const mesh = await buildDomain(model.domain, formulas, folder);
  checkSame(model, mesh, ranks);
  await team.ready;
  const earlierFrame = async (file: string, time?: number) => readResult(resolvePath(folder, file), { time });
  const warnings = new Map<string, string>();
  const warn = (message: string, topic = message) => warnings.set(topic, warnings.get(topic) ?? message);
  const simulation = await startSimulation(model, { mesh, formulas, team, ranks, earlierFrame, warn });
  // Only the set-up may have doubts about one part. In a step, all ranks have those of the leader.
  ranks.gather(warnings);
  return simulation;
}

async function leadRun(
  model: Model,
  folder: string,
  team: Team,
  ranks: Ranks,
  options: SimulateOptions,
  began: number,
) {
  const { signal, onWarning } = options;
  const stop = new AbortController();
  const passOn = (): void => stop.abort(signal?.reason);
  const interrupt = (): void =>
    stop.abort(new Interruption('another rank was interrupted; --resume goes on with the run'));
  signal?.addEventListener('abort', passOn);
  if (signal?.aborted) passOn();
  try {
    const start = async (environment: Environment): Promise<Simulation> => {
      checkSame(model, environment.mesh, ranks);
      const own = await startSimulation(model, { ...environment, ranks });
      for (const others of ranks.gather(new Map<string, string>()))
        for (const [topic, message] of others) environment.warn(message, topic);
      return new Ensemble(own, environment.mesh, ranks, interrupt);
    };
    const session = await Session.open(model, folder, team, onWarning, { rankCount: ranks.count, start });
    const result = await runSession(session, { ...options, signal: stop.signal }, began);
    session.ensemble?.dismiss();
    ranks.broadcast({ summary: result, out: result.out });
    return result;
  } finally {
    signal?.removeEventListener('abort', passOn);
  }
}

/** `simulate` on all processes of an MPI job. */
export function simulateOnRanks(given: Model | string, options: SimulateOptions, began: number): Promise<Result> {
  return withRanks(async (ranks) => {
    const usual = defaultThreadsOn(ranks);
    const model = modelOf(given);
    return withTeam(model, { ...options, threads: options.threads ?? usual }, async (team, folder) => {
      if (ranks.index === 0) return leadRun(model, folder, team, ranks, options, began);
      const solution = await follow(await startPart(model, folder, team, ranks), ranks, options.signal);
      const { summary, out } = ranks.broadcast<{ summary: Result; out?: string }>(undefined);
      return Object.defineProperties(summary, { solution: { value: solution }, out: { value: out } });
    });
  });
}
