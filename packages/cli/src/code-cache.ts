// Parsing and compiling the program would take a tenth of a short run, on every thread. So V8's bytecode is kept.
import {
  closeSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';

/** The first line of the file. The bytecode follows it. */
interface Label {
  /** V8 checks its own version and flags, but of the source only the length. */
  readonly build: string;
  /** Bytecode exists only for the functions that have run, so it suits the task that it was saved after. */
  readonly task: string;
}

function withFile<Value>(path: string, flags: string, use: (file: number) => Value): Value {
  const file = openSync(path, flags, 0o600);
  try {
    return use(file);
  } finally {
    closeSync(file);
  }
}

/** Nothing, if the user has switched Node's own cache off or has no home. */
export function cachePath({ env } = process): string | undefined {
  if (env.NODE_DISABLE_COMPILE_CACHE) return undefined;
  // The machines of a cluster may share a home folder and differ in their processors.
  const name = `bytecode-${process.version}-${process.arch}`;
  try {
    return join(env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'partita', name);
  } catch {
    return undefined;
  }
}

function readCache(path: string, build: string): (Label & { bytecode: Buffer }) | undefined {
  try {
    return withFile(path, 'r', (file) => {
      // Under sudo, the home folder may be another user's.
      if (process.getuid && fstatSync(file).uid !== process.getuid()) return undefined;
      const bytes = readFileSync(file);
      const start = bytes.indexOf('\n') + 1;
      const label: Label = JSON.parse(bytes.toString('utf8', 0, start));
      return label.build === build ? { ...label, bytecode: bytes.subarray(start) } : undefined;
    });
  } catch {
    return undefined;
  }
}

function writeCache(path: string, label: Label, script: Script): void {
  const draft = `${path}.${process.pid}`;
  const line = Buffer.from(JSON.stringify(label));
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    withFile(draft, 'wx', (file) => {
      // V8 would copy bytecode that is not aligned.
      for (const piece of [line, `${' '.repeat(7 - (line.length % 8))}\n`, script.createCachedData()])
        writeFileSync(file, piece);
      // V8 trusts the bytes, so no power cut may leave holes in them.
      fsyncSync(file);
    });
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** A script that is compiled with the bytecode at `path`, if that is of the same `build`. It runs the same without. */
export class CachedScript {
  readonly script: Script;
  /** What the bytecode in the file suits. */
  readonly task?: string;

  constructor(
    source: string,
    filename: string,
    private readonly build: string,
    private readonly path: string | undefined,
  ) {
    const cache = path ? readCache(path, build) : undefined;
    this.script = new Script(source, { filename, cachedData: cache?.bytecode });
    if (!this.script.cachedDataRejected) this.task = cache?.task;
  }

  /** Keeps the bytecode of all that has run, for the next time that `task` is done. */
  save(task: string): void {
    if (!this.path || task === this.task) return;
    try {
      writeCache(this.path, { build: this.build, task }, this.script);
    } catch {
      // A full or read-only home folder only costs time.
    }
  }
}
