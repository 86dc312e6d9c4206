import { InputError, unknownName } from '@partita/diagnostics';
import { FormulaContext } from '@partita/formula';
import { readResult, resolvePath } from '@partita/io';
import { describeMesh, type Mesh } from '@partita/mesh';
import type { Team } from '@partita/parallel';
import { DEFAULT_PHYSICS, type Frame, type Simulation, startSimulation } from '@partita/physics';
import { buildDomain } from './domain/index.ts';
import type { Model } from './model.ts';
import type { Reading } from './output/history.ts';
import { Probes } from './output/probes.ts';
import type { PictureSettings } from './output/results-folder.ts';
import { Schedule } from './output/schedule.ts';
import { SUMMARY_VERSION, type Summary } from './summary.ts';

export function formulasOf({ parameters, seed = 0 }: Model): FormulaContext {
  return new FormulaContext(parameters, new FormulaContext(parameters).number(seed, ['seed']));
}

function readPictures(
  { title, output = {} }: Model,
  fieldNames: () => string[],
  formulas: FormulaContext,
): PictureSettings {
  const ranges = Object.entries(output.ranges ?? {}).map(([name, ends]): [string, [number, number]] => {
    const path = ['output', 'ranges', name];
    if (!fieldNames().includes(name))
      throw new InputError(unknownName('field', name, fieldNames()), { path, atKey: true });
    const [low, high] = formulas.numbers(ends, path);
    if (low >= high) throw new InputError('the first end must be below the second', { path });
    return [name, [low, high]];
  });
  return { title, when: output.pictures ?? 'final', ranges: new Map(ranges) };
}

/** A valid model, set up on a team and ready to be advanced. */
export class Session {
  readonly schedule: Schedule;
  readonly pictures: PictureSettings;
  private readonly probes: Probes;
  private latest?: { steps: number; time: number; frame: Frame };
  private described?: { mesh: Mesh; summary: Summary['mesh'] };

  private constructor(
    readonly model: Model,
    readonly simulation: Simulation,
    readonly team: Team,
    private readonly warnings: ReadonlyMap<string, string>,
    private readonly mesh: Mesh,
    formulas: FormulaContext,
  ) {
    const { every, probes = {} } = model.output ?? {};
    this.schedule = new Schedule(
      simulation.span,
      every === undefined ? undefined : formulas.positive(every, ['output', 'every']),
    );
    this.pictures = readPictures(model, () => this.frame().fields.map(({ name }) => name), formulas);
    this.probes = new Probes(probes, mesh, formulas);
  }

  /** Files that the model names are looked for from `folder`. The team may still be starting. */
  static async open(model: Model, folder: string, team: Team, onWarning?: (message: string) => void): Promise<Session> {
    const formulas = formulasOf(model);
    const mesh = await buildDomain(model.domain, formulas, folder);
    const warnings = new Map<string, string>();
    await team.ready;
    const simulation = await startSimulation(model, {
      mesh,
      formulas,
      team,
      earlierFrame: async (file, time) => readResult(resolvePath(folder, file), { time }),
      warn(message, topic = message) {
        if (warnings.has(topic)) return;
        warnings.set(topic, message);
        onWarning?.(message);
      },
    });
    return new Session(model, simulation, team, warnings, mesh, formulas);
  }

  /** The present solution, made once however often it is asked for. */
  frame(): Frame {
    const { steps, time } = this.simulation.clock;
    const { latest } = this;
    if (latest?.steps === steps && latest.time === time && this.simulation.span) return latest.frame;
    this.latest = { steps, time, frame: this.simulation.frame() };
    return this.latest.frame;
  }

  read(): Reading {
    const { simulation } = this;
    return { time: simulation.clock.time, ...simulation.measure(), probes: this.probes.read(() => this.frame()) };
  }

  /** Without a `reading` the summary has no values, so that those of a broken state are never taken for results. */
  summarize(status: Summary['status'], seconds: Summary['seconds'], reading?: Reading): Summary {
    const { model, simulation, team } = this;
    const { time, steps, rejected = 0 } = simulation.clock;
    const { decomposition = { layout: 'none', colours: 1, subdomains: 1 }, solver = {} } = simulation.details?.() ?? {};
    const mesh = this.latest?.frame.mesh ?? this.mesh;
    if (this.described?.mesh !== mesh) this.described = { mesh, summary: describeMesh(mesh) };
    return {
      version: SUMMARY_VERSION,
      status,
      title: model.title,
      physics: model.physics ?? DEFAULT_PHYSICS,
      time,
      steps,
      rejectedSteps: rejected,
      warnings: [...this.warnings.values()],
      mesh: this.described.summary,
      decomposition: { ...decomposition, threads: team.size },
      solver,
      fields: reading?.fields ?? {},
      probes: reading?.probes ?? {},
      quantities: reading?.quantities ?? {},
      seconds: { ...seconds },
    };
  }
}
