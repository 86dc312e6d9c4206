import {
  appendText,
  csvRow,
  drawField,
  encodePng,
  encodePvd,
  joinPath,
  makeFolder,
  safeFileName,
  streamVtu,
  writeAtomically,
} from '@partita/io';
import type { Frame } from '@partita/physics';
import type { Summary } from '../summary.ts';
import { historyColumns, type Reading } from './history.ts';

export interface PictureSettings {
  readonly title?: string;
  readonly when: 'final' | 'frames' | 'none';
  readonly ranges: ReadonlyMap<string, readonly [number, number]>;
}

/** The files of one run. Each is replaced in one move or grows by whole lines, so all are valid at any moment. */
export class ResultsFolder {
  private readonly frames: { time?: number; file: string }[] = [];
  private rows = 0;

  constructor(
    private readonly path: string,
    private readonly pictures: PictureSettings,
  ) {
    makeFolder(joinPath(path, 'frames'));
  }

  writeSummary(summary: Summary): void {
    this.write('summary.json', `${JSON.stringify(summary, null, 2)}\n`);
  }

  addRow(reading: Reading): void {
    const columns = historyColumns(reading);
    if (this.rows++ === 0) this.write('history.csv', csvRow(columns.map(([name]) => name)));
    appendText(joinPath(this.path, 'history.csv'), csvRow(columns.map(([, value]) => value)));
  }

  addFrame(frame: Frame, isFinal: boolean): void {
    const { mesh, fields, time } = frame;
    const number = String(this.frames.length).padStart(4, '0');
    const file = `frames/fields-${number}.vtu`;
    this.write(file, streamVtu(mesh, fields, { time }));
    this.frames.push({ time, file });
    this.write('fields.pvd', encodePvd(this.frames));
    const { title, when, ranges } = this.pictures;
    if (when === 'none' || (when === 'final' && !isFinal)) return;
    const names = fields.map(({ name }) => name);
    for (const field of fields) {
      const name = safeFileName(field.name, names);
      const picture = encodePng(
        drawField(mesh, field, { title, time, range: ranges.get(field.name), overlays: frame.overlays }),
      );
      if (when === 'frames') this.write(`frames/${name}-${number}.png`, picture);
      if (isFinal) this.write(`${name}.png`, picture);
    }
  }

  private write(file: string, content: Uint8Array | string | Iterable<string>): void {
    writeAtomically(joinPath(this.path, file), content);
  }
}
