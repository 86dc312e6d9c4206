import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { removeDrafts } from '../keep/index.ts';
import { readBytes } from '../read/files.ts';
import { makeFolder, writeAtomically, writing } from '../write/files.ts';
import { streamPacket } from './html.ts';
import type { FramePacket, SurfacePacket } from './packets.ts';

const MOST_FRAMES = 200;
const MOST_BYTES = 64 * 2 ** 20;
const LARGEST_FILE = 2 ** 30;

/** A frame on a reel. */
export interface Still {
  readonly index: number;
  readonly surface: string;
  readonly file: string;
}

const surfaceFile = (id: string): string => `surface@${id}`;

/** Powers of two, so that the frames of a longer run are among those of a shorter one. */
function strideFor(count: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(count / MOST_FRAMES)));
}

/**
 * The packets of a run's frames, in a folder. The report is put together from them, so it needs little memory and is
 * the same after a resume; and `partita view` follows them while the run goes on.
 */
export class Reel {
  constructor(private readonly folder: string) {}

  /** Whether frame number `index` can be among those that a report shows. */
  static wants(index: number): boolean {
    return index % strideFor(index + 1) === 0;
  }

  add(index: number, { surface, frame }: { surface: SurfacePacket; frame: FramePacket }): void {
    makeFolder(this.folder);
    const shared = join(this.folder, surfaceFile(surface.id));
    if (!existsSync(shared)) writeAtomically(shared, streamPacket(surface));
    writeAtomically(join(this.folder, `${index}@${surface.id}`), streamPacket(frame));
  }

  /** Removes the frames from number `first` on. */
  cut(first: number): void {
    if (!existsSync(this.folder)) return;
    removeDrafts(this.folder);
    const files = first === 0 ? [''] : this.stills().flatMap(({ index, file }) => (index < first ? [] : file));
    for (const file of files) {
      writing(this.folder, () => rmSync(join(this.folder, file), { recursive: true, force: true }));
    }
  }

  /** The frames at even distances that fit a report. */
  select(): { stills: Still[]; stride: number } {
    const all = this.stills();
    for (let stride = strideFor((all.at(-1)?.index ?? 0) + 1); ; stride *= 2) {
      const stills = all.filter(({ index }) => index % stride === 0);
      const files = new Set(stills.flatMap(({ file, surface }) => [file, surfaceFile(surface)]));
      const bytes = [...files].reduce((sum, file) => sum + statSync(join(this.folder, file)).size, 0);
      if (bytes <= MOST_BYTES || stills.length <= 1) return { stills, stride };
    }
  }

  /** The text of the frames' packets, each after that of its surface unless that is among the `sent`, which it joins. */
  *stream(stills: readonly Still[], sent: Set<string>): Iterable<Buffer> {
    for (const { surface, file } of stills) {
      if (!sent.has(surface)) yield this.read(surfaceFile(surface));
      sent.add(surface);
      yield this.read(file);
    }
  }

  read(file: string): Buffer {
    return readBytes(join(this.folder, file), LARGEST_FILE);
  }

  private stills(): Still[] {
    return (existsSync(this.folder) ? readdirSync(this.folder) : [])
      .flatMap((file) => {
        const [, index, surface] = /^(\d+)@(.+)$/.exec(file) ?? [];
        return surface ? { index: Number(index), surface, file } : [];
      })
      .sort((a, b) => a.index - b.index);
  }
}
