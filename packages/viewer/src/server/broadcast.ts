import { encodePacket, MOST_HISTORY_ROWS, type Packer, type RunPacket } from '@partita/io';
import { describeRun, historyColumns, packerOf, type Session } from '@partita/model';

/** While the solver runs, making frames may take this share of the time, and they come at most this often. */
const SHARE_OF_TIME = 0.04;
const SHORTEST_INTERVAL = 30;
/** How many frames wait for a page that is slow to ask. */
const MOST_WAITING = 12;

interface Shot {
  readonly version: number;
  readonly surface: { readonly id: string; readonly text: Uint8Array };
  readonly text: Uint8Array;
}

/** What the pages are told of a live run. A frame is made when a page asks for one, and at the model's output times. */
export class Broadcast {
  /** Count the starts, which void earlier frames, and the changes of any kind. */
  private starts = 0;
  private version = 0;
  private names: string[] = [];
  private rows: (number | null)[][] = [];
  private shots: Shot[] = [];
  private readonly packers = new WeakMap<Session, Packer>();
  private due = 0;

  touch(): void {
    this.version++;
  }

  restart(): void {
    this.starts++;
    this.rows = [];
    this.shots = [];
  }

  /** Keeps the present frame for the pages, if there is time to spare. */
  offer(session: Session): void {
    if (performance.now() >= this.due) this.shoot(session);
  }

  /** `describe` gives what the session does not know. The state of a run that has failed is not shown. */
  news(seen: string, session: Session, status: RunPacket['status'], describe: (run: RunPacket) => Partial<RunPacket>) {
    const [seenStarts, seenVersion, seenSurface] = seen.split(' ');
    if (seenVersion === String(this.version)) return undefined;
    const { span, clock } = session.simulation;
    const afresh = seenStarts !== String(this.starts);
    const unseen = (): Shot[] => this.shots.filter(({ version }) => afresh || version > Number(seenVersion));
    if (status !== 'failed' && (span || clock.finished || clock.steps > 0)) {
      if (status === 'running') this.offer(session);
      else this.shoot(session);
      if (unseen().length === 0) return undefined;
    }
    let surfaceId = afresh ? '' : seenSurface;
    const frames = unseen().flatMap(({ surface, text }) => {
      const isKnown = surface.id === surfaceId;
      surfaceId = surface.id;
      return isKnown ? [text] : [surface.text, text];
    });
    const run = describeRun(session.summarize('running'), session.model, { names: this.names, rows: this.rows });
    return [
      encodePacket({ kind: 'cursor', cursor: [this.starts, this.version, surfaceId].join(' '), afresh }),
      ...frames,
      encodePacket({ ...run, status, ranges: [...session.pictures.ranges], ...describe(run) }),
    ];
  }

  private shoot(session: Session): void {
    const { version } = this;
    const last = this.shots.at(-1);
    if (last?.version === version) return;
    const began = performance.now();
    const packer = this.packers.get(session) ?? packerOf(session);
    const { surface, frame } = packer.pack(session.frame());
    const isKnown = last?.surface.id === surface.id;
    const kept = isKnown ? last.surface : { id: surface.id, text: encodePacket(surface) };
    this.packers.set(session, packer);
    this.shots = [...this.shots.slice(1 - MOST_WAITING), { version, surface: kept, text: encodePacket(frame) }];
    this.record(session);
    // The first frames of a mesh cost far more than those that follow.
    const cost = this.shots.length > 2 && isKnown ? performance.now() - began : 0;
    this.due = began + Math.max(SHORTEST_INTERVAL, cost / SHARE_OF_TIME);
  }

  private record(session: Session): void {
    const reading = session.read();
    const columns = historyColumns(reading);
    const isFull = this.rows.length >= MOST_HISTORY_ROWS / 2;
    this.names = columns.map(([name]) => name);
    this.rows = this.rows.filter(([time], i) => Number(time) < reading.time && (!isFull || i % 2 === 0));
    this.rows.push(columns.map(([, value]) => value ?? null));
  }
}
