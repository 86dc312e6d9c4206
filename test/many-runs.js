// The process that `runMany` of endurance.ts watches. Runs finish, are cancelled and fail in turn.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const { count, models, out, entry } = JSON.parse(process.argv[2]);
const { simulate } = await import(entry);

async function holdings() {
  for (let round = 0; round < 3; round++) {
    globalThis.gc();
    await sleep(20);
  }
  const { rss, heapUsed, external } = process.memoryUsage();
  const isLinux = existsSync('/proc/self/statm');
  return {
    resident: rss,
    objects: heapUsed + external,
    workers: process.report.getReport().workers.length,
    threads: isLinux ? readdirSync('/proc/self/task').length : 0,
    files: isLinux ? readdirSync('/proc/self/fd').length : 0,
    addresses: isLinux ? 4096 * Number.parseInt(readFileSync('/proc/self/statm', 'utf8'), 10) : 0,
  };
}

function runOnce(index) {
  const controller = new AbortController();
  const model = models[index % models.length];
  const onStep = ({ steps }) => index % 3 === 1 && steps === 3 && controller.abort();
  // Starting a worker takes longer than several runs.
  const threads = index % 4 === 0 ? 2 : 1;
  const broken = index % 6 === 2 && { output: { probes: { outside: [9, 9] } } };
  return simulate({ ...model, ...broken }, { threads, out, overwrite: true, signal: controller.signal, onStep }).then(
    ({ status }) => status,
    (error) => (error === controller.signal.reason ? 'cancelled' : error.name),
  );
}

const outcomes = new Set();
let early;
for (let index = 0; index < count; index++) {
  outcomes.add(await runOnce(index));
  if (index === Math.floor(count / 3)) early = await holdings();
}
console.log(JSON.stringify({ early, late: await holdings(), outcomes: [...outcomes] }));
