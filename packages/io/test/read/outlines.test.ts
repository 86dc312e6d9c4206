import { boundingBox, describeMesh } from '@partita/mesh';
import { describe, expect, test } from 'vitest';
import { AREA, OUTLINES, png } from './samples.ts';
import { measureOf, meshOf, parse, refusal } from './support.ts';

const areaOf = async (content, name?) => measureOf(await meshOf(content, name, 1000));
const square = (low, high) => [
  [low, low],
  [high, low],
  [high, high],
  [low, high],
];
const lines = (points) => points.map((point) => `${point}\n`).join('');

test.each(Object.entries(OUTLINES))('%s is recognised by its content', async (_, content) => {
  expect(await areaOf(content)).toBeCloseTo(AREA, 12);
});

describe('JSON', () => {
  test.each([
    [[square(0, 4), square(1, 2)], 15],
    [{ type: 'MultiPolygon', coordinates: [[square(0, 2)], [square(1, 3)]] }, 7],
    [square(0, 2).map(([x, y]) => ({ x, y })), 4],
    [{ points: square(0, 4), holes: [square(1, 2)] }, 15],
    [
      {
        type: 'MultiLineString',
        coordinates: [
          [
            [0, 0],
            [2, 0],
            [2, 2],
          ],
          [
            [0, 0],
            [2, 2],
          ],
        ],
      },
      2,
    ],
  ])('form %#', async (value, area) => {
    expect(await areaOf(JSON.stringify(value))).toBeCloseTo(area, 12);
  });

  test('features keep their names', async () => {
    expect(describeMesh(await meshOf(OUTLINES['map.geojson'], 'a', 1)).regions).toEqual(['côté']);
  });

  test.each([
    ['[[0, 0],\n[1, 0],\n[1, 1', /^input:3: .*truncated/],
    ['[[0, 0],\n[1, 0],\n[1, one],\n[0, 1], [0, 0]]', /^input:3: this is not valid JSON/],
    [
      '{"features": [{"geometry": {"coordinates": [[[0, 0], [1, null]]]}}]}',
      /features\[0\].geometry.coordinates\[0\]\[1\] must be a point/,
    ],
    ['{"type": "Point", "coordinates": [0, 0]}', /no polygon/],
    ['['.repeat(1e5) + ']'.repeat(1e5), /more than 100 levels/],
  ])('refuses %#', async (content, message) => {
    expect(await refusal(parse(content))).toMatch(message);
  });
});

test('a .poly file has holes, markers and regions', async () => {
  const vertices = [...square(0, 4), ...square(1, 2)].map((point, i) => `${i}, ${point.join(', ')}\n`).join('');
  const segments = [1, 2, 3, 0, 5, 6, 7, 4].map((next, i) => `${i} ${i} ${next} ${i < 4 ? 0 : 5} # side\n`).join('');
  const mesh = await meshOf(`8\n${vertices}8 1\n${segments}1\n0 1.5 1.5\n1\n0 3 3 2\n`, 'a.poly', 9);
  expect(describeMesh(mesh)).toMatchObject({ measure: 15, boundaries: ['5'], regions: ['2'] });
  expect(await refusal(parse(`8\n${vertices}8 1\n${segments}`, 'a.poly'))).toMatch(/list of holes: it is truncated/);
});

describe('point lists', () => {
  test.each([
    ['no titles', '-1,0\n1,0\n1,1.5\n-1,1.5'],
    ['a title row and a note', 'Plate 2, survey of 2024\n\nx (m),y (m)\n-1,0\n1,0\n1,1.5\n-1,1.5\n,\nEnd of list\n'],
    ['semicolons and decimal commas', 'sep=;\nX;Y\n-1;0\n1;0\n1;1,5\n-1;1,500\n'],
    ['tabs and pasted minus signs', '\u22121\t0\n1\t0\n1\t1,5\n\u20131\t1,5\n'],
    ['blanks', '# x y\n -1  0\n 1  0\n 1  1.5e0\n -1  1.5\n'],
    ['quotes', '"x","y"\n"-1","0"\n"1","0"\n"1","1,5"\n"-1","1,5"\n'],
    ['titles in another order', 'name,lat,lon\nA,0,-1\nB,0,1\nC,1.5,1\nD,1.5,-1\n'],
    ['a running number and a height', '1,-1,0,7\n2,1,0,7\n3,1,1.5,7\n4,-1,1.5,7\n'],
    ['a blank row after each', '-1,0\n\n1,0\n\n1,1.5\n\n-1,1.5\n'],
  ])('%s', async (_, content) => {
    expect(boundingBox(await meshOf(content, 'a.csv', 9))).toEqual({ min: [-1, 0], max: [1, 1.5] });
  });

  test.each([
    ['a blank row', `${lines(square(0, 4))}\n${lines(square(1, 2))}`],
    ['a return to the start', lines([...square(0, 4), [0, 0], ...square(1, 2)])],
    ['a column', `x,y,ring\n${lines([...square(0, 4).map((p) => [...p, 1]), ...square(1, 2).map((p) => [...p, 2])])}`],
  ])('%s starts a hole', async (_, content) => {
    expect(await areaOf(content)).toBeCloseTo(15, 12);
  });

  test('a column names the sides', async () => {
    expect(describeMesh(await meshOf('x,y,boundary\n0,0,floor\n1,0,\n0,1,wall\n', 'a', 9)).boundaries.sort()).toEqual([
      'floor',
      'wall',
    ]);
  });

  test.each([
    ['0,5,0,5\n1,5,0,5\n1,5,1,5\n', /^input:1: .*ambiguous.*semicolons/],
    ['x,y\n0,0\n1,5,0\n1,1\n', /^input:3: .*semicolons/],
    ['0\t0\n1,250\t0\n0\t800\n', /^input:2: '1,250' may mean 1.250 or 1250/],
    ['0;0\n1,5;0\n0;2.5\n', /^input:3: '2.5' does not use the decimal mark ','/],
    ['x,y\n0,0\n1,O\n1,1\n0,1\n', /^input:3: expected a number for y, but found 'O'/],
    ['x,y\n0,\n1,0\n1,1\n0,1\n', /^input:2: expected a number for y/],
    ['n/a,0\n1,0\n1,1\n0,1\n', /^input:1: expected a number for x/],
    ['0,0\n1,0\n1,1\n0,', /^input:4: expected a number for y/],
    ['0,0\n1,0\n2,1\n\n2,2\n1,3\n0,3\n', /^input:4: a blank row may or may not start a new ring/],
  ])('refuses %#', async (content, message) => {
    expect(await refusal(parse(content))).toMatch(message);
  });
});

describe('masks', () => {
  const [BLACK, WHITE, CLEAR] = [
    [0, 0, 0, 255],
    [255, 255, 255, 255],
    [0, 0, 0, 0],
  ];
  const inRing = (x, y) => Math.abs(Math.hypot(x - 50, y - 45) - 28) < 12;

  test.each([
    ['black on white', BLACK, WHITE],
    ['white on black', WHITE, BLACK],
    ['black on nothing', BLACK, CLEAR],
    ['white on nothing', WHITE, CLEAR],
  ])('%s gives the shape, without its steps', async (_, shape, ground) => {
    const picture = png(100, 90, (x, y) => (inRing(x, y) ? shape : ground));
    expect((await areaOf(picture)) / (Math.PI * (40 ** 2 - 16 ** 2))).toBeCloseTo(1, 2);
    const { paths } = (await parse(picture)).shape;
    expect(paths.flatMap(({ pieces }) => pieces).length).toBeLessThan(60);
  });

  test('straight sides, corners and thin lines are exact', async () => {
    const mesh = await meshOf(
      png(40, 30, (x, y) => ((x < 20 && y < 10) || (x < 1 && y < 25) ? BLACK : WHITE)),
      'a',
      99,
    );
    expect(measureOf(mesh)).toBeCloseTo(215, 9);
    expect(boundingBox(mesh)).toEqual({ min: [0, 0], max: [20, 25] });
    expect(mesh.yDown).toBe(true);
  });

  test('blank, grey, truncated and huge pictures are refused', async () => {
    const huge = Buffer.from(OUTLINES['mask.png']).fill(1, 16, 24);
    expect(await refusal(parse(png(4, 4, () => WHITE)))).toMatch(/only one colour/);
    expect(await refusal(parse(png(256, 2, (x) => [x, x, x, 255])))).toMatch(/many shades of grey/);
    expect(await refusal(parse(OUTLINES['mask.png'].subarray(0, 60)))).toMatch(/truncated/);
    expect(await refusal(parse(huge))).toMatch(/more than 25,000,000 pixels/);
  });
});
