import { boundingBox, cellMeasures, describeMesh, findRegion } from '@partita/mesh';
import { describe, expect, test } from 'vitest';
import { measureOf, meshOf, parse, refusal } from './support.ts';

const svg = (body) => `<svg xmlns="http://www.w3.org/2000/svg" width="5mm" viewBox="0 0 20 10">\n${body}\n</svg>`;
const drawn = (body, size = 1) => meshOf(svg(body), 'a.svg', size);
const BOX = '<rect width="4" height="4"/>';
const FRAME = 'd="M0 0H4V4H0zM1 1H3V3H1z"';
const { PI } = Math;

describe('SVG', () => {
  test.each([
    ['relative commands after a closed subpath', '<path d="m1 1h2v2h-2zm3 0 1 0 0 1z"/>', 4.5],
    ['the nonzero rule', `<path ${FRAME}/>`, 16],
    ['a rule from a group', `<g fill-rule="evenodd"><path ${FRAME}/></g>`, 12],
    ['a rule from a style', `<path fill-rule="nonzero" style="fill-rule: evenodd" ${FRAME}/>`, 12],
    [
      'a rule from a class',
      `<style><![CDATA[g .a, .b {fill-rule:evenodd} path {fill-rule:nonzero}]]></style><g><path class="c a" ${FRAME}/></g>`,
      12,
    ],
    ['overlapping shapes', `${BOX}<polygon points="2,2 6,2 6,6 2,6"/>`, 28],
    [
      'hidden elements',
      `${BOX}<g display="none"><circle r="9"/></g><circle r="9" visibility="hidden"/><circle r="9" opacity="0"/><defs><circle r="9"/></defs>`,
      16,
    ],
    ['a frame that is not filled', `<rect width="9" height="9" fill="none" stroke="red"/>${BOX}`, 16],
    [
      'white behind and in front',
      `<rect width="100%" height="100%" fill="#FFF"/>${BOX}<rect x="1" y="1" width="1" height="1" fill="white"/>`,
      15,
    ],
    ['white alone', '<rect width="50%" height="50%" fill="white"/>', 50],
    [
      'nested transforms',
      `<g transform="rotate(30 1 2),scale(2 -3)"><g transform="skewX(20) matrix(1 0 0 .5 7 7)">${BOX}</g></g>`,
      48,
    ],
    [
      'a symbol fitted to its use',
      `<symbol id="s" viewBox="0 0 4 4">${BOX}</symbol><use href="#s" width="2" height="3"/>`,
      4,
    ],
    [
      'a clip path',
      `<clipPath id="c"><rect x="3" width="9" height="2"/></clipPath><g clip-path="url(#c)">${BOX}</g>`,
      2,
    ],
    ['units', '<rect width=".1in" height="3pt"/>', 38.4],
    [
      'loose lines from a CAD program',
      '<g stroke="#000" fill="none"><line x2="4"/><path d="M0 4H4V0"/><line y2="4"/><rect x="1" y="1" width="1" height="1"/></g>',
      15,
    ],
    ['a long run of numbers', `<path d="m0,0 ${'1.0,0 '.repeat(700)}0,200z"/>`, 70000],
  ])('%s', async (_, body, area) => {
    expect(measureOf(await drawn(body, 400))).toBeCloseTo(area, 7);
  });

  test.each([
    ['a circle', '<circle cx="3" r="1"/>', PI],
    ['a skewed ellipse', '<ellipse rx="2" ry="1" transform="skewY(40)"/>', 2 * PI],
    ['round corners', '<rect width="3" height="1" rx="2"/>', 0.75 * PI],
    ['the large arc', '<path d="M0 0H1A1 1 0 1 0 0 1z"/>', 0.75 * PI],
    ['the small arc', '<path d="M0 0H1A1 1 0 0 1 0 1z"/>', 0.25 * PI],
    ['radii that are too small', '<path d="M0 0a.2.1 0 014 0"/>', PI],
    ['quadratic curves', '<path d="M0 0Q1 2 2 0T4 0z"/>', 8 / 3],
  ])('%s', async (_, body, area) => {
    expect(measureOf(await drawn(body, 0.06)) / area).toBeCloseTo(1, 2);
  });

  test('arcs stay true curves under a transform', async () => {
    const { points } = await drawn('<path transform="scale(2,-1)" d="M1 0A1 1 25 1 1 0-1A1 1 0 0 1 1 0"/>', 0.3);
    const radii = Array.from({ length: points.length / 2 }, (_, i) => Math.hypot(points[2 * i] / 2, points[2 * i + 1]));
    const outer = radii.filter((radius) => radius > 0.98);
    expect(outer.length).toBeGreaterThan(25);
    for (const radius of outer) expect(radius).toBeCloseTo(1, 12);
  });

  test('coordinates are user units, with y down', async () => {
    const mesh = await drawn(
      `<defs><g id="g1">${BOX}</g></defs><use xlink:href="#g1" x="1" transform="translate(0 2)"/>`,
    );
    expect(boundingBox(mesh)).toEqual({ min: [1, 2], max: [5, 6] });
    expect(mesh.yDown).toBe(true);
  });

  test('chosen names become regions and boundaries, and named lines interfaces', async () => {
    const mesh =
      await drawn(`<g id="layer1"><rect id="rect815" width="4" height="4"/><rect id="rect2" inkscape:label="core" x="1" y="1" width="2" height="1"/>
      <line id="cut" stroke="red" y1="3" x2="4" y2="3"/></g>`);
    expect(describeMesh(mesh)).toMatchObject({ regions: ['core'], boundaries: ['core', 'cut'] });
    const areas = cellMeasures(mesh);
    expect([...findRegion(mesh, 'core').cells].reduce((sum, cell) => sum + areas[cell], 0)).toBeCloseTo(2, 12);
  });

  const copies = Array.from({ length: 9 }, (_, i) => `<g id="g${i + 1}">${`<use href="#g${i}"/>`.repeat(9)}</g>`);
  test.each([
    ['<path d="M0 0L1 1 2"/>', /^a.svg:2: the path is not valid/],
    ['<rect transform="turn(3)" width="1" height="1"/>', /^a.svg:2: 'turn\(3\)' is no transform/],
    [`<path d="M0 0${'h1'.repeat(500_001)}"/>`, /more than 500,000 points/],
    ['<text>A</text>', /converted to paths/],
    ['<path d="M0 0H1V1" fill="none" stroke="red"/>', /close its lines/],
    ['<g id="a"><use href="#a"/></g>', /refers to itself/],
    ['<g>', /^a.svg:3: this is not valid XML/],
    ['<g>'.repeat(5000), /more than 100 levels of nesting/],
    [`<g id="g0"/>${copies.join('')}`, /more than 50,000 elements to draw/],
  ])('refuses %#', async (body, message) => {
    expect(await refusal(parse(svg(body), 'a.svg'))).toMatch(message);
  });
});
