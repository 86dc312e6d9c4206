import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@partita/diagnostics';
import { encodePacket, packetsIn, readBytes, readingOnlyIn } from '@partita/io';
import { REPORT, readUnreportedRun } from '@partita/model';
import type { Source } from './source.ts';

const LARGEST_REPORT = 2 ** 30;
const WATCHED = ['summary.json', 'history.csv'];

const stampOf = (path: string): string => String(statSync(path, { throwIfNoEntry: false })?.mtimeMs);

/** A folder of results. It shows the report, and until there is one the frames as they come. */
export class StoredRun implements Source {
  readonly patience = 200;

  /** Refuses a folder that cannot be shown. */
  constructor(private readonly folder: string) {
    this.news('');
  }

  news(cursor: string): Uint8Array[] | undefined {
    const report = join(this.folder, REPORT);
    return readingOnlyIn(this.folder, () => (existsSync(report) ? this.whole(report, cursor) : this.growing(cursor)));
  }

  async obey(): Promise<void> {
    throw new InputError('a stored result cannot be changed');
  }

  async close(): Promise<void> {}

  private whole(report: string, seen: string): Uint8Array[] | undefined {
    const cursor = stampOf(report);
    if (cursor === seen) return undefined;
    const packets = packetsIn(readBytes(report, LARGEST_REPORT));
    if (!packets)
      throw new InputError('this version of Partita cannot read it; open it in a browser', { file: report });
    return [encodePacket({ kind: 'cursor', cursor, afresh: true }), packets];
  }

  /** The summary is written when a run starts or resumes, so its stamp tells whether earlier frames still count. */
  private growing(seen: string): Uint8Array[] | undefined {
    const [start, progress] = WATCHED.map((file) => stampOf(join(this.folder, file)));
    const [seenStart, seenProgress, seenIndex] = seen.split(' ');
    if (start === seenStart && progress === seenProgress) return undefined;
    const afresh = start !== seenStart;
    const { run, reel } = readUnreportedRun(this.folder);
    const { stills, stride } = reel.select();
    const known = afresh ? [] : stills.filter(({ index }) => index <= Number(seenIndex));
    return [
      encodePacket({ kind: 'cursor', cursor: [start, progress, stills.at(-1)?.index ?? -1].join(' '), afresh }),
      ...reel.stream(stills.slice(known.length), new Set(known.slice(-1).map(({ surface }) => surface))),
      encodePacket({ ...run, stride }),
    ];
  }
}
