// `partita --help` beside a Node program that does nothing.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, race, report, SCRATCH, timeProcess } from '../harness.js';

export default function run() {
  writeFileSync(join(SCRATCH, 'empty.js'), '');
  const { help, empty } = race(
    {
      help: () => timeProcess(process.execPath, [join(ROOT, 'dist/cli.js'), '--help']),
      empty: () => timeProcess(process.execPath, ['empty.js']),
    },
    31,
  );
  report('time of --help against an empty program', help.seconds / empty.seconds, { most: 2 });
}
