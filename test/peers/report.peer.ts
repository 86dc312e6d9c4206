import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { run, scratch } from '../support.ts';
import { MARKUP } from '../viewing.ts';
import { drag, drawn, eventually, fixRange, PHONE, press, shareAt, textOf, useBrowser } from './browser.ts';

const open = useBrowser();

/** u = x + t and v = y. */
const RAMPS = {
  domain: { shape: 'rectangle', divisions: [16, 16] },
  fields: { u: { diffusion: 1e-9, reaction: 1, initial: 'x' }, v: { diffusion: 1e-9, initial: 'y' } },
  time: { end: 1, step: 0.25 },
  decomposition: { blocks: 2, overlap: 0.2 },
  output: { every: 0.25, pictures: 'none' },
};

async function openReport(model, options) {
  const out = scratch();
  await run(model, { out }).catch(() => {});
  return open(pathToFileURL(join(out, 'report.html')).href, options);
}

async function expectRedrawn(page, action, selector) {
  const before = await drawn(page, undefined, selector);
  await action();
  expect((await drawn(page, undefined, selector)).checksum).not.toBe(before.checksum);
}

test('the picture follows the time, the field, the colour map and the range', async () => {
  const page = await openReport(RAMPS);
  const place = [0.25, 0.75];
  expect(await shareAt(page, place)).toBeCloseTo(1.25 / 2, 1.7);
  await expectRedrawn(page, () => page.getByLabel('Time', { exact: true }).fill('2'), '.plot');
  expect(await shareAt(page, place)).toBeCloseTo(0.75 / 2, 1.7);
  expect(await textOf(page, '.legend')).toBe('u.min0.5u.max1.5');
  await press(page, 'This frame');
  await press(page, 'magma');
  expect(await shareAt(page, place, 'magma')).toBeCloseTo(0.25, 1.7);
  await fixRange(page, 0, 5);
  expect(await shareAt(page, place, 'magma')).toBeCloseTo(0.15, 1.7);
  await press(page, 'v');
  expect(await shareAt(page, place, 'magma')).toBeCloseTo(0.75, 1.7);
  await page.getByLabel('Plot').selectOption('u integral');
  await eventually(() => textOf(page, '.legend')).toBe('u.integral1');
  await press(page, 'u');
  await press(page, 'Play');
  await eventually(() => shareAt(page, place, 'magma')).toBeCloseTo(0.25, 1.7);
});

test('the pointer reads values, also after a pan and a zoom, and each overlay shows', async () => {
  const page = await openReport(RAMPS);
  const start = await drawn(page, [0.25, 0.75]);
  const reading = async ({ x, y }) => {
    await page.mouse.move(x, y);
    await drawn(page);
    return (await textOf(page, '.tip')).match(/[\d.]+/g).map(Number);
  };
  const expected = [1.25, 0.25, 0.75].map((value) => expect.closeTo(value, 2));
  expect(await reading(start)).toEqual(expected);
  await drag(page, start, 40, 0);
  expect((await drawn(page)).left).toBe(start.left + 40);
  await page.mouse.wheel(0, 347);
  await eventually(async () => (await drawn(page)).width / start.width).toBeCloseTo(0.5, 2);
  expect(await reading({ x: start.x + 40, y: start.y })).toEqual(expected);
  await press(page, 'Fit the view');
  for (const layer of ['Mesh', 'Subdomains', 'Contours']) {
    await expectRedrawn(page, () => press(page, layer));
    await press(page, layer);
    expect((await drawn(page)).checksum).toBe(start.checksum);
  }
});

test('a solid turns, and opens at a corner', async () => {
  const page = await openReport({ ...RAMPS, domain: { shape: 'box', divisions: [4, 4, 4] } });
  await expectRedrawn(page, () => press(page, 'Cut'));
  const before = await drawn(page);
  await drag(page, before, 90, 0);
  // Seen along y, a cube is as wide as its side.
  expect(before.width / (await drawn(page)).width).toBeCloseTo(Math.cos(0.6) + Math.sin(0.6), 1);
});

test('a vector has components, arrows and a deformed shape, and a cell field is flat on each cell', async () => {
  const page = await openReport({
    physics: 'weak-form',
    domain: { shape: 'rectangle', divisions: [4, 4] },
    fields: { w: { element: 'P2', vector: true, test: 'z' }, p: { element: 'P0', test: 'q' } },
    residual: { cells: 'dot(w - [y/2, x*x/4], z) + (p - x)*q' },
    overlays: { flow: 'w', displacement: 'w' },
    output: { pictures: 'none' },
  });
  await expectRedrawn(page, () => press(page, 'Velocity'), '.marks');
  const deformed = await drawn(page);
  await press(page, 'Deformed');
  expect(deformed.width / (await drawn(page)).width).toBeCloseTo(1.5, 1);
  await press(page, 'y');
  expect(await shareAt(page, [0.625, 0.5])).toBeCloseTo(0.625 ** 2, 1.7);
  await press(page, 'p');
  await press(page, 'Mesh');
  expect(await shareAt(page, [0.27, 0.36])).toBe(await shareAt(page, [0.28, 0.39]));
  expect(await shareAt(page, [0.27, 0.36])).toBeLessThan(await shareAt(page, [0.77, 0.36]));
});

test('a failed run says so, markup stays text, and the page fits a phone', async () => {
  const fields = { u: { reaction: 'sqrt(0.6 - t)', initial: 'x' } };
  const output = { ...RAMPS.output, probes: { [MARKUP]: [0, 0] } };
  const page = await openReport({ ...RAMPS, title: MARKUP, fields, output }, { viewport: PHONE });
  expect(await textOf(page, '[role=alert]')).toMatch(/This run failed.*reaction/);
  expect([await page.title(), await textOf(page, 'h1')]).toEqual([MARKUP, MARKUP]);
  await page.getByLabel('Plot').selectOption('u at probes');
  await eventually(() => textOf(page, '.legend')).toContain(MARKUP);
  expect(await page.locator('img').count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width);
  expect((await drawn(page)).width).toBeGreaterThan(0.7 * PHONE.width);
});

test('without WebGL the page says so, and still plots', async () => {
  const prepare = () => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind) {
      return kind === '2d' ? getContext.call(this, kind) : null;
    };
  };
  const page = await openReport(RAMPS, { prepare });
  expect(await textOf(page, '.message')).toMatch(/no WebGL/);
  expect((await drawn(page, undefined, '.plot')).count).toBeGreaterThan(500);
});

test('a field on an interval is a curve', async () => {
  const { u } = RAMPS.fields;
  const page = await openReport({ ...RAMPS, domain: { shape: 'interval', divisions: 20 }, fields: { u } });
  await expectRedrawn(page, () => page.getByLabel('Time', { exact: true }).fill('1'), '.marks');
  const { x, y } = await drawn(page, [0.52, 0.5], '.marks');
  await page.mouse.move(x, y);
  expect(await textOf(page, '.tip')).toBe('u = 0.75at (0.5)');
});
