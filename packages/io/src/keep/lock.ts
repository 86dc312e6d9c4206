import { readFileSync, readlinkSync, unlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { OutputError } from '@partita/diagnostics';
import { makeFolder, writing } from '../write/files.ts';
import { fingerprint } from '../write/text.ts';
import { listFolder, modifiedAt, removeFile } from './folders.ts';

/** The machine, the process and the moment at which that began. The file is empty, so it is never half written. */
const LOCK = /^\.lock-(\w+)-(\d+)-(\d*)-\w*$/;
const RENEWAL_MILLISECONDS = 5000;
/** A process on another machine cannot be asked, so its lock counts while it is renewed. */
const LEASE_MILLISECONDS = 60_000;
const ATTEMPTS = 4;

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Names the space in which process numbers have their meaning. */
function machine(): string {
  return fingerprint(hostname() + attempt(() => readlinkSync('/proc/self/ns/pid')));
}

/** What Linux tells of a process. Its start tells it from an earlier one of the same number. */
function statusOf(pid: number): { isZombie: boolean; start: string } | undefined {
  const text = attempt(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const entries = text?.slice(text.lastIndexOf(')') + 2).split(' ');
  return entries && { isZombie: entries[0] === 'Z', start: entries[19] };
}

function isRunning(pid: number, start: string): boolean {
  const status = statusOf(pid);
  if (status) return !status.isZombie && status.start === start;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Who else holds `folder`. The locks of dead runs are removed. */
function rivalIn(folder: string, own: string): string | undefined {
  for (const name of listFolder(folder)) {
    const [, place, pid, start] = LOCK.exec(name) ?? [];
    if (!place || name === own) continue;
    const path = join(folder, name);
    if (place === machine()) {
      if (isRunning(Number(pid), start)) return `process ${pid}`;
    } else if (Date.now() - (modifiedAt(path) ?? 0) < LEASE_MILLISECONDS) {
      return 'on another machine; if it is dead, the folder is free in a minute';
    }
    removeFile(path);
  }
  return undefined;
}

/**
 * Keeps other runs out of a folder. Each contender puts a file there and then looks for those of others, so two can never
 * both win, and a dead run's file can be removed without a race.
 */
export class FolderLock {
  private readonly timer = setInterval(() => attempt(() => this.confirm()), RENEWAL_MILLISECONDS).unref();

  private constructor(
    readonly folder: string,
    private readonly file: string,
  ) {}

  /** Makes the folder if need be. Gives the lock, or the error to throw if another run has it. */
  static async take(folder: string): Promise<FolderLock | OutputError> {
    makeFolder(folder);
    const { pid } = process;
    const name = `.lock-${machine()}-${pid}-${statusOf(pid)?.start ?? ''}-${Math.random().toString(36).slice(2)}`;
    const file = join(folder, name);
    for (let round = 1; ; round++) {
      writing(folder, () => writeFileSync(file, '', { flag: 'wx' }));
      const rival = rivalIn(folder, name);
      if (!rival) return new FolderLock(folder, file);
      removeFile(file);
      if (round === ATTEMPTS) return new OutputError(`another run is writing to ${folder} (${rival})`);
      // Two that came at the same moment have both stepped back.
      await new Promise((resolve) => setTimeout(resolve, 30 * Math.random()));
    }
  }

  /** Renews the lock, and throws if it is lost. */
  confirm(): void {
    const now = new Date();
    try {
      utimesSync(this.file, now, now);
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== 'ENOENT') return;
      throw new OutputError(`cannot write ${this.folder}: it was removed, or taken over by another run`, { cause });
    }
  }

  /** A lock that cannot be removed lapses with its process. */
  release(): void {
    clearInterval(this.timer);
    attempt(() => unlinkSync(this.file));
  }
}
