import { InputError, unknownName } from '@partita/diagnostics';
import { FormulaContext } from '@partita/formula';
import type { Snapshot } from '@partita/integrators';
import { digest, digestOfFile, readResult, resolvePath, usableMemory } from '@partita/io';
import { describeMesh, type Mesh } from '@partita/mesh';
import type { Team } from '@partita/parallel';
import {
  type Brush,
  DEFAULT_PHYSICS,
  type Environment,
  type Frame,
  footprintOf,
  type Simulation,
  startSimulation,
} from '@partita/physics';

import { buildDomain } from './domain/index.ts';
import { fileEntries } from './domain/source.ts';
import { checkMemory } from './memory.ts';
import type { Model } from './model.ts';
import type { Reading } from './output/history.ts';
import type { Identity } from './output/identity.ts';
import { Probes } from './output/probes.ts';
import type { PictureSettings } from './output/results-folder.ts';
import { Schedule } from './output/schedule.ts';
import type { Ensemble } from './ranks/ensemble.ts';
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
  if (output.gif && output.every === undefined) {
    throw new InputError("an animation needs frames; give the time between them as 'every'", {
      path: ['output', 'gif'],
    });
  }
  return { title, when: output.pictures ?? 'final', ranges: new Map(ranges) };
}

function readCheckpoints({ output: { checkpoints } = {} }: Model, formulas: FormulaContext): Session['checkpoints'] {
  if (checkpoints === undefined || checkpoints === 'none') return checkpoints;
  const path = ['output', 'checkpoints'];
  const seconds = formulas.number(checkpoints, path);
  if (seconds < 0) throw new InputError("must be a number of seconds, or 'none'", { path });
  return seconds;
}

export function meshArrays({ points, cells, boundaries, regions }: Mesh): ArrayBufferView[] {
  return [points, cells, ...boundaries.map(({ facets }) => facets), ...regions.map((region) => region.cells)];
}

/** What a session gathers while its physics is set up and runs. */
interface Gathered {
  /** By topic. */
  readonly warnings: Map<string, string>;
  warn(message: string, topic?: string): void;
  /** Checksums of what was read from outside the model. */
  readonly inputs: Record<string, string>;
}

/** A valid model, set up on a team and ready to be advanced. */
export class Session {
  readonly schedule: Schedule;
  readonly pictures: PictureSettings;
  /** The seconds between checkpoints, if the model gives them. */
  readonly checkpoints?: number | 'none';
  private latest?: { steps: number; time: number; frame: Frame };

  private constructor(
    readonly model: Model,
    readonly simulation: Simulation,
    readonly team: Team,
    private readonly folder: string,
    private readonly gathered: Gathered,
    private readonly mesh: Mesh,
    private readonly probes: Probes,
    private described: { readonly mesh: Mesh; readonly summary: Summary['mesh'] },
    formulas: FormulaContext,
  ) {
    const { every } = model.output ?? {};
    this.schedule = new Schedule(simulation.span, formulas.optional('positive', every, ['output', 'every']));
    this.pictures = readPictures(model, () => this.frame().fields.map(({ name }) => name), formulas);
    this.checkpoints = readCheckpoints(model, formulas);
  }

  /** Files that the model names are looked for from `folder`. The team may still be starting. */
  static async open(
    model: Model,
    folder: string,
    team: Team,
    onWarning?: (message: string) => void,
    { rankCount, start } = { rankCount: 1, start: (environment: Environment) => startSimulation(model, environment) },
  ): Promise<Session> {
    const formulas = formulasOf(model);
    const [footprint, usable] = [await footprintOf(model), usableMemory()];
    const mesh = await buildDomain(model.domain, formulas, folder, (cells, dimension) =>
      checkMemory(cells / rankCount, footprint(dimension), team.size, usable),
    );
    const warnings = new Map<string, string>();
    const warn = (message: string, topic = message): void => {
      if (warnings.has(topic)) return;
      warnings.set(topic, message);
      onWarning?.(message);
    };
    const inputs: Gathered['inputs'] = {};
    // The workers are mostly still booting, so what needs none of them comes first.
    const probes = new Probes(model.output?.probes ?? {}, mesh, formulas);
    const described = { mesh, summary: describeMesh(mesh) };
    await team.ready;
    const simulation = await start({
      mesh,
      formulas,
      team,
      warn,
      async earlierFrame(file, time) {
        const frame = await readResult(resolvePath(folder, file), { time });
        const name = `the result in ${file}`;
        inputs[name] = digest([inputs[name] ?? '', frame.mesh.points, ...frame.fields.map(({ values }) => values)]);
        return frame;
      },
    });
    return new Session(model, simulation, team, folder, { warnings, warn, inputs }, mesh, probes, described, formulas);
  }

  /** The simulation, if it runs on ranks. */
  get ensemble(): Ensemble | undefined {
    return 'ranks' in this.simulation ? (this.simulation as Ensemble) : undefined;
  }

  /** The warnings so far, by topic. */
  get warnings(): ReadonlyMap<string, string> {
    return this.gathered.warnings;
  }

  warn(message: string): void {
    this.gathered.warn(message);
  }

  identity(): Identity {
    const { model, folder, mesh } = this;
    const inputs = { ...this.gathered.inputs };
    const files = fileEntries(model.domain, ['domain']);
    for (const [file] of files) inputs[`the file ${file}`] = digestOfFile(resolvePath(folder, file));
    // Some formats spread a mesh over more files than the one that is named.
    if (files.length > 0) inputs['the mesh'] = digest(meshArrays(mesh));
    return { model, inputs };
  }

  /** Goes on from a saved point of the same model, with the warnings that had arisen by then. */
  restore(snapshot: Snapshot, warnings: Iterable<[topic: string, message: string]>): void {
    for (const [topic, message] of warnings) this.gathered.warn(message, topic);
    this.simulation.restore(snapshot);
    this.latest = undefined;
  }

  /** Disturbs a field, if the physics has a brush. */
  paint(...stroke: Parameters<Brush['paint']>): void {
    this.simulation.brush?.paint(...stroke);
    this.latest = undefined;
  }

  /** The present solution, made once however often it is asked for. */
  frame(): Frame {
    const { steps, time } = this.simulation.clock;
    const { latest } = this;
    if (latest?.steps === steps && latest.time === time) return latest.frame;
    this.latest = { steps, time, frame: this.simulation.frame() };
    return this.latest.frame;
  }

  read(): Reading {
    const { simulation } = this;
    return {
      time: simulation.clock.time,
      ...simulation.measure(),
      probes: this.probes.read(() => this.frame(), this.ensemble),
    };
  }

  /** Without a `reading` the summary has no values, so that those of a broken state are never taken for results. */
  summarize(status: Summary['status'], seconds = { setup: 0, solve: 0, output: 0 }, reading?: Reading): Summary {
    const { model, simulation, team } = this;
    const { time, steps, rejected = 0 } = simulation.clock;
    const { decomposition = { layout: 'none', colours: 1, subdomains: 1 }, solver = {} } = simulation.details?.() ?? {};
    const mesh = this.latest?.frame.mesh ?? this.mesh;
    if (this.described.mesh !== mesh) this.described = { mesh, summary: describeMesh(mesh) };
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
      decomposition: {
        ...decomposition,
        threads: team.size,
        ...(this.ensemble && { ranks: this.ensemble.ranks.count }),
      },
      ...(this.ensemble && { traffic: { ...this.ensemble.ranks.traffic } }),
      solver,
      fields: reading?.fields ?? {},
      probes: reading?.probes ?? {},
      quantities: reading?.quantities ?? {},
      seconds: { ...seconds },
    };
  }
}
