import {
  appendText,
  csvRow,
  cutFile,
  drawField,
  encodePng,
  encodePvd,
  encodePvtu,
  type FolderLock,
  joinPath,
  listFolder,
  parseHistory,
  readIfThere,
  removeFile,
  safeFileName,
  streamVtu,
  writeAtomically,
} from '@partita/io';
import type { Frame } from '@partita/physics';
import type { Ensemble } from '../ranks/ensemble.ts';
import type { Summary } from '../summary.ts';
import {
  FRAMES,
  HISTORY,
  REPORT,
  type RunRecord,
  removeFramesFrom,
  SERIES,
  SUMMARY,
  USUAL_FILES,
  writeRecord,
} from './contents.ts';
import { historyColumns, type Reading, rowsBefore } from './history.ts';
import type { Report } from './report.ts';

/** Rows that come faster than this are written together, so that quick steps do not wait for the disk. */
const ROW_MILLISECONDS = 20;

export interface PictureSettings {
  readonly title?: string;
  readonly when: 'final' | 'frames' | 'none';
  readonly ranges: ReadonlyMap<string, readonly [number, number]>;
}

/** How much a run has written. */
export interface Written {
  /** The time of each frame. */
  readonly frames: readonly number[];
  readonly historyBytes: number;
}

const numbered = (index: number): string => String(index).padStart(4, '0');
const frameName = (index: number, inPieces: boolean): string =>
  `fields-${numbered(index)}.${inPieces ? 'pvtu' : 'vtu'}`;

/** The names of the pictures of a frame's fields, without extension. */
export function pictureNames({ fields }: Frame): string[] {
  const names = fields.map(({ name }) => name);
  return names.map((name) => safeFileName(name, names));
}

/** The files of one run. Each is replaced in one move or grows by whole lines, so all are valid at any moment. */
export class ResultsFolder {
  readonly path: string;
  private frames: { time?: number; file: string }[] = [];
  private historyBytes = 0;
  private heldRows = '';
  private rowsDue = 0;

  /** A run that `repeats` a finished one shortens nothing and marks nothing as unfinished, so it may stop at any time. */
  constructor(
    private readonly lock: FolderLock,
    private record: RunRecord,
    private readonly pictures: PictureSettings,
    private readonly report: Report,
    readonly repeats = false,
  ) {
    this.path = lock.folder;
  }

  get written(): Written {
    const historyBytes = this.historyBytes + Buffer.byteLength(this.heldRows);
    return { frames: this.frames.map(({ time = 0 }) => time), historyBytes };
  }

  /** Takes up what was `written` before `time`, and removes the rest. Gives the files that have lost some of it. */
  rewind(written: Written, time: number): string[] {
    const { path } = this;
    const present = new Set(listFolder(joinPath(path, FRAMES)));
    const nameOf = (index: number): string => frameName(index, present.has(frameName(index, true)));
    this.frames = written.frames
      .filter((at) => at < time)
      .map((at, i) => ({ time: at, file: `${FRAMES}/${nameOf(i)}` }));
    if (this.frames.length > 0) this.write(SERIES, encodePvd(this.frames));
    else removeFile(joinPath(path, SERIES));
    removeFramesFrom(path, this.frames.length, this.record.files);
    this.report.reel.cut(this.frames.length);
    const history = readIfThere(joinPath(path, HISTORY));
    this.historyBytes = history ? rowsBefore(history.subarray(0, written.historyBytes), time) : 0;
    if (history) cutFile(joinPath(path, HISTORY), this.historyBytes);
    const lost = this.frames.filter((_, i) => !present.has(nameOf(i))).map(({ file }) => file);
    return (history?.length ?? 0) < written.historyBytes ? [HISTORY, ...lost] : lost;
  }

  writeSummary(summary: Summary): void {
    if (this.repeats) {
      if (summary.status !== 'finished') return;
      this.write(HISTORY, this.heldRows);
    }
    const { status } = summary;
    // A finished summary vouches for the report. Any other is written first, in case the disk has room for it alone.
    if (status === 'running') removeFile(joinPath(this.path, REPORT));
    if (status === 'finished') this.writeReport(summary);
    this.write(SUMMARY, `${JSON.stringify(summary, null, 2)}\n`);
    if (status === 'failed' || status === 'interrupted') this.writeReport(summary);
  }

  /** Writes the GIFs that the model asks for, once the `final` frame is added. */
  async writeAnimations(final: Frame): Promise<void> {
    const names = pictureNames(final);
    const gifs = await this.report.animations(this.path, (index) => this.frames[index].file);
    for (const [i, gif] of gifs.entries()) this.write(`${names[i]}.gif`, gif);
  }

  addRow(reading: Reading): void {
    const columns = historyColumns(reading);
    const isFirst = this.historyBytes === 0 && this.heldRows === '';
    const text = (isFirst ? csvRow(columns.map(([name]) => name)) : '') + csvRow(columns.map(([, value]) => value));
    this.heldRows += text;
    if (performance.now() >= this.rowsDue) this.writeRows();
  }

  /** Writes the rows that are held back, unless the run repeats a finished one. */
  writeRows(): void {
    const text = this.heldRows;
    if (this.repeats || text === '') return;
    this.heldRows = '';
    this.lock.confirm();
    if (this.historyBytes === 0) this.write(HISTORY, text);
    else appendText(joinPath(this.path, HISTORY), text);
    this.historyBytes += Buffer.byteLength(text);
    this.rowsDue = performance.now() + ROW_MILLISECONDS;
  }

  /** The ranks of an `ensemble` write their own pieces, and the whole frame is then asked for only to show it. */
  addFrame(whole: () => Frame, isFinal: boolean, ensemble?: Ensemble): void {
    const index = this.frames.length;
    const file = `${FRAMES}/${frameName(index, !!ensemble)}`;
    const time = ensemble ? ensemble.span && ensemble.clock.time : whole().time;
    this.write(file, ensemble ? this.writePieces(ensemble, index) : streamVtu(whole().mesh, whole().fields, { time }));
    if (this.repeats) removeFile(joinPath(this.path, FRAMES, frameName(index, !ensemble)));
    this.frames.push({ time, file });
    if (isFinal || !this.repeats) this.write(SERIES, encodePvd(this.frames));
    this.report.addFrame(index, whole, isFinal);
    const { title, when, ranges } = this.pictures;
    if (when === 'none' || (when === 'final' && !isFinal)) return;
    const frame = whole();
    const { mesh, fields } = frame;
    const names = pictureNames(frame);
    this.own(names.map((name) => `${name}.png`));
    for (const [i, field] of fields.entries()) {
      const picture = encodePng(
        drawField(mesh, field, { title, time, range: ranges.get(field.name), overlays: frame.overlays }),
      );
      if (when === 'frames') this.write(`${FRAMES}/${names[i]}-${numbered(index)}.png`, picture);
      if (isFinal) this.write(`${names[i]}.png`, picture);
    }
  }

  /** Writes a file of the result. One at the top of the folder is noted, so that overwriting the run removes it. */
  write(file: string, content: Uint8Array | string | Iterable<Uint8Array | string>): void {
    this.lock.confirm();
    if (!file.includes('/') && !USUAL_FILES.includes(file)) this.own([file]);
    writeAtomically(joinPath(this.path, file), content);
  }

  private writeReport(summary: Summary): void {
    this.writeRows();
    this.write(REPORT, this.report.page(summary, parseHistory(readIfThere(joinPath(this.path, HISTORY)))));
  }

  /** Gives the index of the pieces. */
  private writePieces(ensemble: Ensemble, index: number): string {
    const names = Array.from(
      { length: ensemble.ranks.count },
      (_, rank) => `fields-part${rank}-${numbered(index)}.vtu`,
    );
    this.lock.confirm();
    const { writers, fields } = ensemble.writePieces(names.map((name) => joinPath(this.path, FRAMES, name)));
    return encodePvtu(
      writers.map((rank) => names[rank]),
      fields,
    );
  }

  private own(names: readonly string[]): void {
    const { files } = this.record;
    const added = names.filter((name) => !files.includes(name));
    if (added.length === 0) return;
    this.record = { ...this.record, files: [...files, ...added] };
    writeRecord(this.path, this.record);
  }
}
