import { encodePacket, MOST_HISTORY_ROWS, type Packer, type RunPacket } from '@partita/io';
import { describeRun, historyColumns, packerOf, type Session } from '@partita/model';

/** While the solver runs, making frames may take this share of the time, and they come at most this often. */
const SHARE_OF_TIME = 0.05;
const SHORTEST_INTERVAL = 30;

/** What the pages are told of a live run. A frame is made only when a page asks for one. */
export class Broadcast {
  /** Counts the starts, which void earlier frames, and the changes of any kind. */
  private starts = 0;
  private version = 0;
  private names: string[] = [];
  private rows: (number | null)[][] = [];
  private readonly packers = new WeakMap<Session, Packer>();
  private made?: { version: number; surface: Uint8Array; id: string; packets: Uint8Array[] };
  private due = 0;

  touch(): void {
    this.version++;
  }

  restart(): void {
    this.starts++;
    this.rows = [];
  }

  /** `describe` gives what the session does not know. The state of a run that has failed is not shown. */
  news(seen: string, session: Session, status: RunPacket['status'], describe: (run: RunPacket) => Partial<RunPacket>) {
    if (this.made?.version !== this.version && (status !== 'running' || performance.now() >= this.due)) {
      const began = performance.now();
      this.make(session, status, describe);
      this.due = began + Math.max(SHORTEST_INTERVAL, (performance.now() - began) / SHARE_OF_TIME);
    }
    const { made } = this;
    const [seenStarts, seenVersion, seenSurface] = seen.split(' ');
    if (made?.version !== this.version || seenVersion === String(made.version)) return undefined;
    const afresh = seenStarts !== String(this.starts);
    return [
      encodePacket({ kind: 'cursor', cursor: [this.starts, made.version, made.id].join(' '), afresh }),
      ...(afresh || seenSurface !== made.id ? [made.surface] : []),
      ...made.packets,
    ];
  }

  private make(session: Session, status: RunPacket['status'], describe: (run: RunPacket) => Partial<RunPacket>): void {
    const { span, clock } = session.simulation;
    const packets: Uint8Array[] = [];
    let { id, surface } = this.made ?? { id: '', surface: new Uint8Array() };
    if (status !== 'failed' && (span || clock.finished || clock.steps > 0)) {
      const packer = this.packers.get(session) ?? packerOf(session);
      const packed = packer.pack(session.frame());
      this.packers.set(session, packer);
      if (packed.surface.id !== id) [id, surface] = [packed.surface.id, encodePacket(packed.surface)];
      packets.push(encodePacket(packed.frame));
      this.record(session);
    }
    const run = describeRun(session.summarize('running'), session.model, { names: this.names, rows: this.rows });
    packets.push(encodePacket({ ...run, status, ranges: [...session.pictures.ranges], ...describe(run) }));
    this.made = { version: this.version, id, surface, packets };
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
