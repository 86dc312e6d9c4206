// The stepping speed of the main example with its live view open in Chromium, beside that of `partita run`.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { median, ROOT, report, SCRATCH, timePartita } from '../harness.js';

const ROUNDS = 3;
const SECONDS = 8;
const STEP = 1 / 400;

function plainSpeed(model) {
  const changes = ['time.end=8', 'output.every=', 'output.pictures=none'].flatMap((change) => ['--set', change]);
  const { steps, seconds } = timePartita('run', model, '--out', 'plain', '--overwrite', ...changes).answer;
  return steps / seconds.solve;
}

/** Steps and frames in each second, as the page shows them. */
async function watchedSpeed(model, browser) {
  const server = spawn(process.execPath, [join(ROOT, 'dist/cli.js'), 'view', model]);
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
  try {
    const [url] = /http\S+/.exec(await once(server.stdout, 'data'));
    const send = (kind) => fetch(url.replace('/?', '/command?'), { method: 'POST', body: JSON.stringify({ kind }) });
    await send('pause');
    await page.goto(url);
    await page.getByText('t = 0', { exact: true }).waitFor();
    await sleep(1000);
    let pictures = 0;
    page.on('requestfinished', () => pictures++);
    await send('play');
    const began = performance.now();
    await sleep(1000 * SECONDS);
    await send('pause');
    const seconds = (performance.now() - began) / 1000;
    await page.getByText('paused', { exact: true }).waitFor();
    const time = Number((await page.locator('.clock').textContent()).slice('t = '.length));
    return { steps: time / STEP / seconds, frames: pictures / seconds };
  } finally {
    await page.close();
    server.kill();
    await once(server, 'exit');
  }
}

export default async function run() {
  const model = join(SCRATCH, 'live.yaml');
  const example = readFileSync(join(ROOT, 'examples/schnakenberg-hexagon.yaml'), 'utf8');
  writeFileSync(model, example.replace('end: 1,', 'end: 1000,'));
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath, args: ['--enable-unsafe-swiftshader'] });
  const laps = [];
  try {
    for (let i = 0; i < ROUNDS; i++) laps.push({ plain: plainSpeed(model), ...(await watchedSpeed(model, browser)) });
  } finally {
    await browser.close();
  }
  const [plain, steps, frames] = ['plain', 'steps', 'frames'].map((key) => median(laps.map((lap) => lap[key])));
  report('steps per second without a viewer', plain);
  report('frames per second on the page', frames);
  report('speed with a viewer against without', steps / plain, { least: 0.8 });
}
