import { formatNumber, InputError, OutputError } from '@partita/diagnostics';
import {
  type Checkpoint,
  CheckpointStore,
  type FolderLock,
  joinPath,
  makeFolder,
  Reel,
  removeDrafts,
} from '@partita/io';
import type { Session } from '../session.ts';
import type { Summary } from '../summary.ts';
import { claimFolder, folderToResume, type Keeping } from './claim.ts';
import {
  CHECKPOINTS,
  FRAMES,
  finishedSummary,
  holdsCheckpoints,
  holdsResults,
  REEL,
  readRecord,
  removeResults,
  writeRecord,
} from './contents.ts';
import { differences, differencesBesidesEnd, type Identity } from './identity.ts';
import { Report } from './report.ts';
import { pictureNames, ResultsFolder, type Written } from './results-folder.ts';

const ADVICE = 'replace them with --overwrite, go on from them with --resume, or choose another folder with --out';
const NO_CHECKPOINT = 'they have no sound checkpoint, so replace them with --overwrite or choose another folder';
const MOST_LISTED = 5;
const USUAL_SECONDS = 60;
/** On a slow disk the usual interval grows, so that checkpoints take at most this share of the time. */
const MOST_SHARE = 0.02;

/** What a checkpoint holds besides the physics' snapshot. */
interface Notes extends Identity, Written {
  readonly time: number;
  readonly warnings: [topic: string, message: string][];
}

export interface KeeperOptions extends Keeping {
  /** Hears which folder was taken if it is not `out`, and from where a run is resumed. */
  onNotice?: (message: string) => void;
}

function listed(items: readonly string[]): string {
  const more = items.length - MOST_LISTED;
  return items.slice(0, MOST_LISTED).join('; ') + (more > 0 ? `; and ${more} more` : '');
}

/** Holds the folder of a run, and the checkpoints from which the run can go on. */
export class Keeper {
  readonly path: string;
  /** Absent if there is nothing to write, because the resumed run had `finished`. */
  results?: ResultsFolder;
  finished?: Summary;
  private readonly store: CheckpointStore<Notes>;
  private due = 0;
  private held?: Checkpoint<Notes>;

  private constructor(
    private readonly lock: FolderLock,
    private readonly session: Session,
    private readonly identity: Identity,
    private readonly options: KeeperOptions,
  ) {
    this.path = lock.folder;
    this.store = new CheckpointStore(joinPath(this.path, CHECKPOINTS));
  }

  /** Claims a folder for a session that has not advanced yet, and brings both to the point from which the run goes on. */
  static async open(out: string, session: Session, options: KeeperOptions): Promise<Keeper> {
    const { resume, overwrite, numbered = false } = options;
    const identity = session.identity();
    const isRepeat = (folder: string): boolean => {
      const record = readRecord(folder);
      return !!record && differences(record, identity).length === 0 && !!finishedSummary(folder);
    };
    const accepts = (folder: string): boolean =>
      !!overwrite ||
      !holdsResults(folder, () => pictureNames(session.frame())) ||
      (resume ? !!readRecord(folder) || holdsCheckpoints(folder) : isRepeat(folder));
    const first = resume && numbered ? folderToResume(out, identity) : out;
    const advice = resume ? NO_CHECKPOINT : ADVICE;
    const lock = await claimFolder(first, numbered && !resume && !overwrite, accepts, advice);
    try {
      const { folder } = lock;
      if (folder !== first) options.onNotice?.(`${out} is taken, so the results go to ${folder}`);
      const keeper = new Keeper(lock, session, identity, options);
      const repeats = !overwrite && isRepeat(folder);
      if (resume) keeper.resume(repeats);
      else keeper.begin(repeats);
      keeper.postpone(0);
      return keeper;
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  /** Writes a checkpoint if the interval has passed. */
  saveIfDue(): void {
    if (performance.now() >= this.due) this.save();
  }

  /** Writes a checkpoint of the present state. */
  save(): void {
    if (!this.results?.repeats && this.session.simulation.clock.steps > 0) this.write(this.capture());
  }

  /**
   * Tells whether the next step is likely to be the last. That one may be cut short and is checked more closely, so a
   * longer run must take it again, and the state to keep at the end is the one before it.
   */
  expectEnd(isLikely: boolean): void {
    this.held = isLikely ? this.capture() : undefined;
  }

  saveAtEnd(): void {
    this.write(this.held ?? this.capture());
  }

  release(): void {
    this.lock.release();
  }

  private begin(repeats: boolean): void {
    const { path } = this;
    if (!repeats) removeResults(path);
    this.results = this.prepare(repeats ? readRecord(path)?.files : [], repeats);
  }

  private resume(isFinished: boolean): void {
    const { path, session } = this;
    const { onNotice } = this.options;
    const record = readRecord(path);
    if (record) this.checkSameModel(record);
    const damaged: string[] = [];
    const checkpoint = this.store.read((file) => damaged.push(file));
    if (!record && !checkpoint && damaged.length > 0)
      throw new OutputError(`${path} holds other results; ${NO_CHECKPOINT}`);
    const fallback = checkpoint ? 'the checkpoint before it is used' : 'the run starts afresh';
    for (const file of damaged) session.warn(`the checkpoint ${file} is damaged, so ${fallback}`);
    const finished = finishedSummary(path);
    this.checkEnd(finished?.time ?? checkpoint?.notes.time);
    if (!checkpoint) {
      onNotice?.(`${path} has no checkpoint, so the run starts from the beginning`);
      this.begin(isFinished);
      return;
    }
    const { notes } = checkpoint;
    this.checkSameModel(notes);
    session.restore(checkpoint, notes.warnings);
    if (isFinished) {
      onNotice?.(`the run in ${path} has finished already`);
      this.finished = finished && {
        ...finished,
        warnings: [...new Set([...finished.warnings, ...session.warnings.values()])],
      };
      return;
    }
    const { time, steps } = session.simulation.clock;
    onNotice?.(`resuming ${path} after step ${steps}, at t = ${formatNumber(time)}`);
    this.results = this.prepare(record?.files);
    const lost = this.results.rewind(notes, Math.min(time, notes.time));
    if (lost.length > 0) session.warn(`earlier output is missing from ${path}, and stays so: ${listed(lost)}`);
  }

  private checkSameModel(stored: Identity): void {
    const found = differencesBesidesEnd(stored, this.identity);
    if (found.length === 0) return;
    throw new InputError(`cannot resume ${this.path}, because only time.end may change: ${listed(found)}`);
  }

  private checkEnd(reached?: number): void {
    const end = this.session.simulation.span?.end;
    if (reached === undefined || typeof end !== 'number' || end >= reached) return;
    const reason = `the run in ${this.path} has reached t = ${formatNumber(reached)}, so it cannot be resumed to this end`;
    throw new InputError(reason, { path: ['time', 'end'] });
  }

  private prepare(files: readonly string[] = [], repeats = false): ResultsFolder {
    const { path, session } = this;
    const record = { ...this.identity, files };
    for (const folder of [path, joinPath(path, FRAMES), joinPath(path, CHECKPOINTS)]) {
      makeFolder(folder);
      removeDrafts(folder);
    }
    const report = new Report(new Reel(joinPath(path, CHECKPOINTS, REEL)), session);
    const results = new ResultsFolder(this.lock, record, session.pictures, report, repeats);
    const markRunning = (): void => results.writeSummary(session.summarize('running'));
    // The summary of a shorter run must never pass for this one's, and any other result needs the record beside it.
    const wasFinished = finishedSummary(path) !== undefined;
    if (wasFinished) markRunning();
    writeRecord(path, record);
    if (!wasFinished) markRunning();
    return results;
  }

  private capture(): Checkpoint<Notes> | undefined {
    const { session, results } = this;
    if (!results || session.checkpoints === 'none') return undefined;
    const { time } = session.simulation.clock;
    const notes = { ...this.identity, ...results.written, time, warnings: [...session.warnings] };
    return { ...session.simulation.save(), notes };
  }

  private write(checkpoint?: Checkpoint<Notes>): void {
    const began = performance.now();
    if (checkpoint) {
      this.lock.confirm();
      this.results?.writeRows();
      this.store.write(checkpoint);
    }
    this.postpone(performance.now() - began);
  }

  private postpone(lastMilliseconds: number): void {
    const { checkpoints } = this.session;
    const usual = Math.max(1000 * USUAL_SECONDS, lastMilliseconds / MOST_SHARE);
    this.due = performance.now() + (typeof checkpoints === 'number' ? 1000 * checkpoints : usual);
  }
}
