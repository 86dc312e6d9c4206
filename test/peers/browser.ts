// Drives the page in Chromium, and reads what it draws.
import { execFileSync } from 'node:child_process';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { tables } from '../../packages/io/generated/colour-maps.ts';

export const DESKTOP = { width: 1100, height: 720 };
export const PHONE = { width: 375, height: 740 };

/** Starts a browser for the tests of a file, and gives the function that opens a page in it. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath, args: ['--enable-unsafe-swiftshader'] });
  }, 60_000);
  afterAll(() => browser.close(), 60_000);
  return async (url, { viewport = DESKTOP, prepare = () => {} } = {}) => {
    const page = await browser.newPage({ viewport });
    const faults = [];
    page.on('pageerror', ({ message }) => faults.push(message));
    page.on('console', (line) => /GL_INVALID|INVALID_|Security Policy/.test(line.text()) && faults.push(line.text()));
    page.on('request', (request) => {
      const address = request.url();
      if (!address.startsWith('data:') && new URL(address).host !== new URL(url).host) faults.push(address);
    });
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.addInitScript(prepare);
    await page.goto(url);
    await page.locator('h1:not(:empty)').waitFor();
    return page;
  };
}

export const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
export const eventually = (read) => expect.poll(read, { timeout: 15_000 });
export const textOf = (page, selector) => page.locator(selector).first().textContent();

/**
 * What a canvas shows: how many pixels are painted, the box around them on the page, a checksum, and the colour at
 * `place`, which is counted across that box from its lower left corner.
 */
export function drawn(page, place = [0.5, 0.5], selector = '.field') {
  return page.evaluate(
    async ([[u, v], selector]) => {
      await new Promise(requestAnimationFrame);
      const canvas = document.querySelector(selector);
      const { width, height } = canvas;
      const copy = new OffscreenCanvas(width, height).getContext('2d');
      copy.drawImage(canvas, 0, 0);
      const { data } = copy.getImageData(0, 0, width, height);
      let [left, right, top, bottom, count, checksum] = [width, 0, height, 0, 0, 0];
      for (let i = 0; i < width * height; i++) {
        if (data[4 * i + 3] === 0) continue;
        left = Math.min(left, i % width);
        right = Math.max(right, i % width);
        top = Math.min(top, Math.floor(i / width));
        bottom = Math.floor(i / width);
        count++;
        checksum = (checksum * 31 + i + data[4 * i] + 3 * data[4 * i + 1]) | 0;
      }
      const [x, y] = [left + u * (right - left), bottom + v * (top - bottom)].map(Math.round);
      const corner = canvas.getBoundingClientRect();
      const colour = [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
      return { count, checksum, left, width: right - left, colour, x: corner.x + x, y: corner.y + y };
    },
    [place, selector],
  );
}

/** Where on the colour bar, from 0 to 1, the colour at a place of the picture lies. */
export async function shareAt(page, place, map = 'viridis') {
  const { colour } = await drawn(page, place);
  const table = Buffer.from(tables[map], 'base64');
  const gaps = Array.from({ length: 256 }, (_, i) => Math.hypot(...colour.map((part, k) => part - table[4 * i + k])));
  return Math.min(...gaps) < 4 ? gaps.indexOf(Math.min(...gaps)) / 255 : Number.NaN;
}

export async function drag(page, { x, y }, right, down) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + right, y + down, { steps: 2 });
  await page.mouse.up();
}

export async function fixRange(page, low, high) {
  for (const [label, value] of [
    ['High end', high],
    ['Low end', low],
  ]) {
    await page.getByLabel(label).fill(String(value));
    await page.getByLabel(label).blur();
  }
}
