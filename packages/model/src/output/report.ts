import { counted } from '@partita/diagnostics';
import {
  type FramePacket,
  type History,
  joinPath,
  loadAnimation,
  Packer,
  parsePackets,
  Reel,
  type RunPacket,
  type SurfacePacket,
  streamPacket,
  streamPage,
} from '@partita/io';
import type { Frame } from '@partita/physics';
import { sourceOf } from '../input/source.ts';
import type { Model } from '../model.ts';
import type { Session } from '../session.ts';
import type { Summary } from '../summary.ts';

function textOf(model: Model): string {
  const { text = JSON.stringify(model, null, 2), changes = [] } = sourceOf(model);
  return changes.length === 0 ? text : [text.trimEnd(), '', ...changes.map((change) => `# --set ${change}`)].join('\n');
}

/** What the page tells of a run. It leaves out seconds and threads, so that the same run gives the same report. */
export function describeRun(summary: Summary, model: Model, history: History): RunPacket {
  const { title = 'Untitled model', status, error, warnings, physics, mesh, decomposition, solver, steps } = summary;
  const { layout, subdomains, colours } = decomposition;
  const split =
    layout === 'directions' ? 'by directions' : `${counted(subdomains, 'subdomain')} in ${counted(colours, 'colour')}`;
  const facts: [string, string | false][] = [
    ['Physics', physics],
    ['Mesh', `${counted(mesh.cells, 'cell')}, ${counted(mesh.vertices, 'vertex', 'vertices')}`],
    ['Method', solver.method !== undefined && String(solver.method)],
    ['Splitting', layout !== 'none' && split],
    ['Progress', steps > 1 && counted(steps, 'step')],
  ];
  return {
    kind: 'run',
    title,
    status,
    error: status === 'failed' ? error : undefined,
    warnings,
    facts: facts.flatMap(([label, text]) => (text ? [[label, text] as const] : [])),
    model: textOf(model),
    history,
    ranges: [],
  };
}

export function packerOf({ simulation }: Session): Packer {
  return new Packer(() => simulation.details?.().colours?.());
}

/** Gathers the frames of a run for its `report.html` and its animations. */
export class Report {
  private readonly packer: Packer;
  /** The final frame stays off the reel, since a run that goes on makes it anew. */
  private final?: { index: number; surface: SurfacePacket; frame: FramePacket };

  constructor(
    readonly reel: Reel,
    private readonly session: Session,
  ) {
    this.packer = packerOf(session);
  }

  addFrame(index: number, frame: () => Frame, isFinal: boolean): void {
    if (isFinal) this.final = { index, ...this.packer.pack(frame(), true) };
    else if (Reel.wants(index)) this.reel.add(index, this.packer.pack(frame()));
  }

  page(summary: Summary, history: History): Iterable<Uint8Array | string> {
    const { reel, final, session } = this;
    const { stills, stride } = reel.select();
    const run = { ...describeRun(summary, session.model, history), ranges: [...session.pictures.ranges], stride };
    function* packets(): Iterable<Uint8Array> {
      const sent = new Set<string>();
      yield* reel.stream(stills, sent);
      if (final && !sent.has(final.surface.id)) yield* streamPacket(final.surface);
      if (final) yield* streamPacket(final.frame);
      yield* streamPacket(run);
    }
    return streamPage(run.title, packets());
  }

  /** A GIF for each field of a finished run, from the frames that the report shows. `fileOf` names their files. */
  async animations(folder: string, fileOf: (index: number) => string): Promise<Uint8Array[]> {
    const { reel, final, session } = this;
    if (!final || !session.model.output?.gif) return [];
    const { animate } = await loadAnimation();
    const earlier = reel.select().stills.map(({ index, file }) => ({
      index,
      frame: parsePackets(reel.read(file).toString())[0] as FramePacket,
    }));
    const shots = [...earlier, final].map(({ index, frame }) => ({
      path: joinPath(folder, fileOf(index)),
      packet: frame,
    }));
    const { title, ranges } = session.pictures;
    const { yDown } = final.surface;
    return final.frame.fields.map(({ name }) => animate(shots, name, { title, range: ranges.get(name), yDown }));
  }
}
