import { counted, InputError, unknownName } from '@partita/diagnostics';
import type { Controls, RunPacket } from '@partita/io';
import { formulasOf, ModelText, sourceOf } from '@partita/model';
import type { Command } from '../protocol.ts';
import { Broadcast } from './broadcast.ts';
import { ModelFile } from './model-file.ts';
import type { Source } from './source.ts';
import { continueTake, openTake, type Take } from './take.ts';

/** Stepping is synchronous; this often it lets requests have their turn. */
const BREATH_MILLISECONDS = 15;

/** A smooth bump around each point of a stroke, since an edge would ring in the trapezoidal schemes. */
function strokeWeight({ points: centres, radius }: Extract<Command, { kind: 'paint' }>) {
  return (points: Float64Array, at: number): number => {
    let nearest = Infinity;
    for (const centre of centres) {
      let squared = 0;
      for (let k = 0; k < centre.length; k++) squared += (points[at + k] - centre[k]) ** 2;
      nearest = Math.min(nearest, squared);
    }
    return Math.max(0, 1 - nearest / radius ** 2) ** 2;
  };
}

/** A model that runs on the real solver, and obeys the page. It starts when a page first asks for it. */
export class LiveRun implements Source {
  readonly patience = 10;
  private readonly broadcast = new Broadcast();
  private text: string;
  private isPlaying = true;
  private isWatched = false;
  private error?: string;
  /** The steps of the takes before this one. */
  private earlierSteps = 0;
  /** Commands take turns, and the solver rests while any is pending. */
  private queue: Promise<unknown> = Promise.resolve();
  private pending = 0;
  private nextSlice?: NodeJS.Immediate;

  private constructor(
    private readonly file: ModelFile,
    private take: Take,
    private readonly threads?: number,
  ) {
    this.text = file.text;
  }

  static async open(path: string, threads?: number): Promise<LiveRun> {
    const file = new ModelFile(path);
    return new LiveRun(file, await openTake(file.text, file, threads), threads);
  }

  private get status(): RunPacket['status'] {
    if (this.error !== undefined) return 'failed';
    return this.take.session.simulation.clock.finished ? 'finished' : this.isPlaying ? 'running' : 'paused';
  }

  news(cursor: string): Uint8Array[] | undefined {
    this.isWatched = true;
    this.schedule();
    const { session } = this.take;
    return this.broadcast.news(cursor, session, this.status, ({ facts }) => ({
      error: this.error,
      model: this.text,
      controls: this.controls(),
      facts: [
        ...facts.filter(([label]) => label !== 'Progress'),
        ['Progress', counted(this.earlierSteps + session.simulation.clock.steps, 'step')],
        ['Threads', String(session.team.size)],
      ],
    }));
  }

  obey(command: Command): Promise<void> {
    return this.inTurn(() => this.carryOut(command));
  }

  close(): Promise<void> {
    return this.inTurn(() => {
      this.isPlaying = false;
      return this.take.close();
    });
  }

  private inTurn(action: () => Promise<void>): Promise<void> {
    this.pending++;
    const done = this.queue.then(action).finally(() => {
      this.pending--;
      this.broadcast.touch();
      this.schedule();
    });
    this.queue = done.catch(() => undefined);
    return done;
  }

  private async carryOut(command: Command): Promise<void> {
    switch (command.kind) {
      case 'pause':
        this.isPlaying = false;
        return;
      case 'play':
      case 'step':
        await this.passEnd();
        this.isPlaying = command.kind === 'play';
        if (this.status === 'paused') this.advance();
        return;
      case 'restart':
        return this.restart(this.text);
      case 'apply':
        return this.restart(command.text ?? this.text);
      case 'save':
        if (command.text !== undefined) await this.restart(command.text);
        return this.file.save(this.text);
      case 'set':
        return this.set(command.name, command.value);
      case 'paint':
        return this.paint(command);
    }
  }

  private async set(name: string, value: number): Promise<void> {
    const names = Object.keys(this.take.session.model.parameters ?? {});
    if (!names.includes(name)) throw new InputError(unknownName('parameter', name, names));
    await this.goOn(new ModelText(this.text).replaced(['parameters', name], String(value)));
  }

  private async paint(stroke: Extract<Command, { kind: 'paint' }>): Promise<void> {
    const { brush } = this.controls();
    if (typeof brush === 'string') throw new InputError(brush);
    if (!brush.includes(stroke.field)) throw new InputError(unknownName('field', stroke.field, brush));
    await this.passEnd();
    this.take.session.paint(stroke.field, stroke.value, strokeWeight(stroke));
  }

  private async passEnd(): Promise<void> {
    const { span, clock } = this.take.session.simulation;
    if (span && clock.finished && this.error === undefined) await this.goOn(this.text);
  }

  private async restart(text: string): Promise<void> {
    await this.replace(await openTake(text, this.file, this.threads), text, false);
  }

  /** Goes on from the present state if there is one that fits. */
  private async goOn(text: string): Promise<void> {
    const take = this.error === undefined && (await continueTake(text, this.file, this.take, this.threads));
    await (take ? this.replace(take, text, true) : this.restart(text));
  }

  /** The earlier take ends only when the new one stands, so a wrong model costs nothing. */
  private async replace(take: Take, text: string, continues: boolean): Promise<void> {
    const earlier = this.take;
    this.earlierSteps = continues ? this.earlierSteps + earlier.session.simulation.clock.steps : 0;
    if (!continues) this.broadcast.restart();
    Object.assign(this, { take, text, error: undefined });
    this.broadcast.touch();
    await earlier.close();
  }

  private advance(): void {
    const { session } = this.take;
    const { simulation, schedule, model } = session;
    this.broadcast.touch();
    try {
      simulation.advance(schedule.after(simulation.clock.time));
      if (this.isPlaying && schedule.isDue(simulation.clock.time)) this.broadcast.offer(session);
    } catch (error) {
      this.error = (sourceOf(model).locate(error) as Error).message;
    }
  }

  private schedule(): void {
    const mayStep = (): boolean => this.isWatched && this.pending === 0 && this.status === 'running';
    if (!mayStep()) return;
    this.nextSlice ??= setImmediate(() => {
      for (const end = performance.now() + BREATH_MILLISECONDS; mayStep() && performance.now() < end; ) this.advance();
      this.nextSlice = undefined;
      this.schedule();
    });
  }

  private controls(): Controls {
    const { model, simulation } = this.take.session;
    const formulas = formulasOf(model);
    const parameters = Object.entries(model.parameters ?? {}).map(
      ([name, formula]) => [name, formulas.number(formula, ['parameters', name])] as const,
    );
    const { span, brush } = simulation;
    const refusal =
      (this.error !== undefined && 'The run has failed; restart it first.') ||
      (!span && 'A steady problem has no state to disturb.') ||
      (!brush?.fields.length && 'The fields of this physics cannot be painted.');
    return {
      parameters,
      brush: refusal || (brush?.fields ?? []),
      file: this.file.name,
      saved: this.text === this.file.text,
    };
  }
}
