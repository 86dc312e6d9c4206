import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, run, scratch } from '../support.ts';
import { GROWTH, view, viewPaused } from '../viewing.ts';
import { drag, drawn, eventually, fixRange, PHONE, press, shareAt, textOf, useBrowser } from './browser.ts';

const open = useBrowser();
const SLOW = GROWTH.replace('step: 0.001', 'step: 0.25').replace('1e-6', '1e-12');
const PLACE = [0.25, 0.5];

async function openPaused(text = SLOW, options = {}) {
  const viewer = await viewPaused(text, { threads: 2 });
  const page = await open(viewer.url, options);
  await fixRange(page, 0, 2);
  return { ...viewer, page, valueAt: async (place = PLACE) => 2 * (await shareAt(page, place)) };
}

test('step, play, pause and restart', async () => {
  const { page, valueAt } = await openPaused();
  expect(await valueAt()).toBeCloseTo(0.25, 1.5);
  await press(page, 'Step');
  await eventually(valueAt).toBeCloseTo(0.5, 1.5);
  await press(page, 'Play');
  await eventually(valueAt).toBe(2);
  await press(page, 'Pause');
  await eventually(() => textOf(page, '.status')).toBe('paused');
  await press(page, 'Restart');
  await eventually(valueAt).toBeCloseTo(0.25, 1.5);
  expect(await textOf(page, '.clock')).toBe('t = 0');
});

test('a slider changes the rate from now on, and Save writes it', async () => {
  const { page, valueAt, file } = await openPaused();
  await press(page, 'Step');
  await page.getByLabel('a', { exact: true }).fill('2');
  await eventually(() => page.getByLabel('Value of b').inputValue()).toBe('4');
  await press(page, 'Step');
  await eventually(valueAt).toBeCloseTo(0.25 + 0.25 + 0.5, 1.5);
  await press(page, 'Save');
  await page.getByText('Saved in model.yaml').waitFor();
  expect(readFileSync(file, 'utf8')).toBe(SLOW.replace('a: 1', 'a: 2'));
});

test('the brush paints under the pointer alone, and the run goes on from that', async () => {
  const { page, valueAt } = await openPaused();
  await press(page, 'Paint');
  await page.getByLabel('Brush value').fill('1.5');
  await page.getByLabel('Brush size').fill('60');
  await drag(page, await drawn(page, PLACE), 2, 0);
  await eventually(valueAt).toBeCloseTo(1.5, 1.5);
  await press(page, 'Step');
  await eventually(valueAt).toBeCloseTo(1.75, 1.5);
  expect(await valueAt([0.75, 0.5])).toBeCloseTo(1, 1.5);
});

test('the editor marks an error in place, and runs the mended text', async () => {
  const { page, valueAt } = await openPaused(SLOW, { viewport: PHONE });
  const editor = page.getByLabel('Model text');
  await editor.fill(SLOW.replace('initial: x', 'initial: 2*why'));
  await press(page, 'Apply');
  expect(await textOf(page, '.faulty mark')).toBe('why');
  expect(await textOf(page, '.editor .problem')).toMatch(/^fields.u.initial: unknown .* 'why'/);
  await editor.fill(SLOW.replace('initial: x', 'initial: 2*y'));
  await editor.press('Control+Enter');
  await eventually(valueAt).toBeCloseTo(1, 1.5);
  expect(await page.locator('.faulty').count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width);
});

test('the command solves a steady problem again for a new parameter, has no brush for it, and ends on Ctrl-C', async () => {
  const steady = SLOW.replace(/time.*/, '').replace('reaction: a', 'reaction: a*x - u');
  const child = spawn(process.execPath, [CLI, 'view', 'model.yaml'], { cwd: scratch({ 'model.yaml': steady }) });
  onTestFinished(() => child.kill());
  const page = await open(/http\S+/.exec(await once(child.stdout, 'data'))[0]);
  await fixRange(page, 0, 1);
  await eventually(() => shareAt(page, PLACE)).toBeCloseTo(0.25, 1.7);
  await page.getByLabel('a', { exact: true }).fill('2');
  await eventually(() => shareAt(page, PLACE)).toBeCloseTo(0.5, 1.7);
  expect(await page.getByRole('button', { name: 'Paint' }).isDisabled()).toBe(true);
  await page.getByText('A steady problem has no state to disturb.').waitFor();
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
  await eventually(() => textOf(page, '.status')).toBe('disconnected');
});

test('a running result grows on the page', async () => {
  const out = scratch();
  const model = {
    domain: { shape: 'rectangle', divisions: [4, 4] },
    fields: { u: { reaction: 1, initial: 'x' } },
    time: { end: 3, step: 1 },
    output: { every: 1, pictures: 'none' },
  };
  let page: Page;
  const expectTime = (time) => eventually(() => shareAt(page, PLACE)).toBeCloseTo((0.25 + time) / (1 + time), 1.7);
  const onStep = async ({ time }) => {
    page ??= await open((await view(out)).url);
    if (time < 3) await expectTime(time);
  };
  await run(model, { out, onStep });
  await expectTime(3);
  expect(await textOf(page, '.status')).toBe('finished');
});
