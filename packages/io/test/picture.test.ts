import { ballMesh, boundaryFacets, boxMesh, hexagonMesh, intervalMesh, rectangleMesh, sphereMesh } from '@partita/mesh';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { colourTable, seriesColour } from '../src/picture/colours.ts';
import { glyphsOf, shortened, textWidth } from '../src/picture/glyphs.ts';
import { drawContactSheet, drawField, drawMesh, drawPlot, encodeGif, encodePng } from '../src/picture/index.ts';
import { magnificationFor } from '../src/picture/overlays.ts';
import { rimOf } from '../src/picture/rim.ts';
import { streamlines } from '../src/picture/streamlines.ts';
import { linearTicks, logarithmicTicks, shareOf, widened } from '../src/picture/ticks.ts';
import { View, viewOf } from '../src/picture/view.ts';
import { cellField, linearField, namedMesh, quadraticField } from './sample-fields.ts';

const width = 320;
const FRAMING = { width, density: 1, hasBar: true, cutAway: true };
const viridis = colourTable('viridis');
const square = rectangleMesh([0, 1], [0, 1], [4, 4]);

const pixelsOf = (raster) => new Int32Array(raster.data.buffer);
const countOf = (raster, colour) => pixelsOf(raster).filter((pixel) => pixel === colour).length;

function colourAt(raster, mesh, point) {
  const [x, y] = viewOf(mesh, FRAMING).project(point);
  return pixelsOf(raster)[Math.floor(y) * raster.width + Math.floor(x)];
}

/** Where on the colour bar the colour at a point of the mesh lies, from 0 to 1. */
const levelAt = (raster, mesh, point) => viridis.indexOf(colourAt(raster, mesh, point)) / 255;

/** The values of fields at each sample that shows the mesh. */
function shownValues(view, fields) {
  const samples = fields.map((field) => view.sample(field));
  return Array.from(samples[0], (_, at) => samples.map((values) => values[at])).filter(([x]) => !Number.isNaN(x));
}

describe('a plane field', () => {
  test.each([
    [0, 1],
    [1, 1 + 1e-10],
    [-1.7e308, 1.7e308],
    [1e-200, 2e-200],
  ])('from %d to %d has the colours of its bar', (low, high) => {
    const picture = drawField(
      square,
      linearField(square, (x) => (1 - x) * low + x * high),
      { width },
    );
    for (const x of [0.1, 0.4, 0.9]) expect(Math.abs(levelAt(picture, square, [x, 0.3]) - x)).toBeLessThan(0.015);
  });

  test('is even if it is constant up to rounding, and grey where it is absent', () => {
    const field = linearField(square, (x, y) => (x > 0.8 ? Number.NaN : 0.1 + y - y));
    const picture = drawField(square, field, { width });
    expect([0.1, 0.5, 0.9].map((y) => colourAt(picture, square, [0.3, y]))).toEqual(Array(3).fill(viridis[128]));
    expect(levelAt(picture, square, [0.9, 0.5])).toBeLessThan(0);
  });

  test('is flat on cells, curved for P2, and the length of a vector', () => {
    const level = (field, point) => levelAt(drawField(square, field, { width, range: [0, 1] }), square, point);
    const steps = cellField(square, (x) => Math.floor(4 * x) / 4);
    for (const x of [0.27, 0.48]) expect(level(steps, [x, 0.4])).toBeCloseTo(0.25, 2);
    expect(
      level(
        quadraticField(square, (x) => 16 * x * x),
        [0.125, 0.4],
      ),
    ).toBeCloseTo(0.25, 1);
    expect(
      level(
        linearField(square, () => [0.3, -0.4]),
        [0.5, 0.5],
      ),
    ).toBeCloseTo(0.5, 2);
  });

  test('has y up, unless the mesh comes from a drawing', () => {
    const rowOf = (mesh, y) => viewOf(mesh, FRAMING).project([0, y])[1];
    expect(rowOf(square, 1)).toBeLessThan(rowOf(square, 0));
    expect(rowOf({ ...square, yDown: true }, 1)).toBeGreaterThan(rowOf({ ...square, yDown: true }, 0));
  });

  test.each([1, 7, 1 / 7, 100, 1 / 100, 1e6, 1e-6])('of aspect %d is to scale, or stretched to show', (aspect) => {
    const view = new View(rectangleMesh([0, aspect], [0, 1], [3, 3]), { ...FRAMING, width: undefined });
    const [left, bottom, right, top] = view.project([0, 0, aspect, 1]);
    expect(view.stretch === 1).toBe(Math.abs(Math.log10(aspect)) <= 2);
    expect(((right - left) / (bottom - top) / aspect) * view.stretch).toBeCloseTo(1, 9);
    expect(Math.min(right - left, bottom - top)).toBeGreaterThan(5);
  });

  test('is outlined along exactly the boundary', () => {
    const holed = { ...square, grid: undefined, cells: square.cells.filter((_, at) => Math.floor(at / 3) % 5 > 0) };
    const edges = (ends) => Array.from({ length: ends.length / 2 }, (_, i) => `${ends.slice(2 * i, 2 * i + 2).sort()}`);
    for (const mesh of [hexagonMesh(1, 5), holed]) {
      expect(edges(rimOf(mesh)).sort()).toEqual(edges(boundaryFacets(mesh).facets).sort());
    }
  });
});

describe('a view of space', () => {
  const coordinates = (mesh) => [0, 1, 2].map((axis) => linearField(mesh, (...point) => point[axis]));

  test('shows the near half of a sphere, without cracks', () => {
    const sphere = sphereMesh(1, 12);
    const view = new View(sphere, FRAMING);
    const points = shownValues(view, coordinates(sphere));
    expect(points.length / (Math.PI * view.scales[0] ** 2)).toBeCloseTo(1, 2);
    const depths = points.map((point) => point.reduce((sum, x, axis) => sum + x * view.camera[2][axis], 0));
    expect(depths.every((depth) => depth < 0.06)).toBe(true);
  });

  test.each([
    ['box', boxMesh([-1, 1], [-1, 1], [-1, 1], [3, 4, 3])],
    ['periodic box', boxMesh([-1, 1], [-1, 1], [-1, 1], [3, 3, 3], { periodic: [true, true, true] })],
    ['ball', { ...ballMesh(1, 3), sphere: undefined }],
  ])('opens a %s to its centre, and keeps a quadratic field exact', (_, solid) => {
    const formula = (x, y, z) => x * x - y * z;
    const samples = shownValues(new View(solid, FRAMING), [...coordinates(solid), quadraticField(solid, formula)]);
    expect(samples.some(([x, y, z]) => Math.hypot(x, y, z) < 0.03)).toBe(true);
    expect(samples.some(([x, y, z]) => Math.min(x, -y, z) > 1e-3)).toBe(false);
    expect(samples.some(([x, y, z]) => x > 0.5 && y > 0.3 && z < -0.3)).toBe(true);
    expect(samples.every(([x, y, z, u]) => Math.abs(u - formula(x, y, z)) < 1e-6)).toBe(true);
  });
});

describe('overlays', () => {
  const zero = linearField(square, () => 0);
  const changes = (overlays, point) =>
    colourAt(drawField(square, zero, { width, overlays }), square, point) !== viridis[128];

  test('a contour and a disk lie where they belong', () => {
    const contour = { field: quadraticField(square, (x, y) => x * x + y * y), level: 0.25 };
    const disks = [{ centre: [0.7, 0.6], radius: 0.1, angle: 0 }];
    expect([changes({ contour }, [0.3, 0.4]), changes({ contour }, [0.3, 0.45])]).toEqual([true, false]);
    expect([changes({ disks }, [0.7, 0.68]), changes({ disks }, [0.7, 0.73])]).toEqual([true, false]);
  });

  test('a fluid at rest has no streamlines and no arrows', () => {
    const overlays = { flow: linearField(square, () => [0, 0]) };
    const bare = encodePng(drawField(square, zero, { width }));
    for (const flowStyle of ['streamlines', 'arrows'] as const) {
      expect(Buffer.compare(encodePng(drawField(square, zero, { width, overlays, flowStyle })), bare)).toBe(0);
    }
  });

  test('the streamlines of a vortex are circles that close', () => {
    const part = (formula) =>
      new Float64Array(201 * 201).map((_, at) => formula((at % 201) - 100, Math.floor(at / 201) - 100));
    const lines = streamlines({ columns: 201, rows: 201, x: part((_, y) => -y), y: part((x) => x) }, 100, 14);
    for (const line of lines) {
      const radii = line.filter((_, i) => i % 2 === 0).map((x, i) => Math.hypot(x - 100, line[2 * i + 1] - 100));
      expect(Math.max(...radii) - Math.min(...radii)).toBeLessThan(0.05);
    }
    expect(lines.filter((line) => line[0] === line.at(-2)).length).toBeGreaterThanOrEqual(5);
  });

  test('only a small displacement is magnified, and frames keep their size', () => {
    const bend = (size) => linearField(square, (x) => [0, size * x * x]);
    expect([0, 1e-6, 0.3].map((size) => magnificationFor(square, bend(size)))).toEqual([1, 1e5, 1]);
    const [slight, strong] = [1e-6, 3].map((size) =>
      drawField(square, zero, { overlays: { displacement: bend(size) } }),
    );
    expect([slight.width, slight.height]).toEqual([strong.width, strong.height]);
  });
});

describe('ticks', () => {
  test('any interval gets a few distinct, short labels inside it', () => {
    const end = fc.double({ noNaN: true, noDefaultInfinity: true });
    const close = fc.tuple(end, fc.integer({ min: 0, max: 16 })).map(([x, digits]) => [x, x * (1 - 10 ** -digits)]);
    fc.assert(
      fc.property(fc.oneof(fc.tuple(end, end), close), (ends) => {
        const interval = widened([Math.min(...ends), Math.max(...ends)]);
        const { ticks } = linearTicks(interval, 6);
        expect(ticks.length).toBeGreaterThanOrEqual(2);
        expect(ticks.length).toBeLessThanOrEqual(11);
        expect(new Set(ticks.map(({ label }) => label)).size).toBe(ticks.length);
        for (const { value, label } of ticks) {
          expect(label).toMatch(/^−?[\d.]{1,11}$/);
          expect(Math.abs(shareOf(value, interval) - 0.5)).toBeLessThan(0.51);
        }
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  test('labels and their note give the value', () => {
    const labels = ({ ticks, note }) => [...ticks.flatMap(({ label }) => label ?? []), note];
    expect(labels(linearTicks([1, 1 + 2e-9], 2))).toEqual(['0', '1', '2', '×10⁻⁹ + 1']);
    expect(labels(linearTicks([-0.5, 0.5], 2))).toEqual(['−0.5', '0.0', '0.5', '']);
    expect(labels(logarithmicTicks([-4.2, -0.9], 5))).toEqual(['10⁻⁴', '10⁻³', '10⁻²', '10⁻¹', '']);
  });
});

describe('text', () => {
  const font = { size: 20 };
  const shape = (letter) => glyphsOf(letter, font)[0].coverage.join();

  test('has a shape of its own for accents, Greek and signs', () => {
    const letters = [...'eéěệłßøαφΩжΔ∇∂2²₂漢'];
    expect(new Set(letters.map(shape)).size).toBe(letters.length);
    expect(shape('e\u0301')).toBe(shape('é'));
  });

  test('is cut to its room', () => {
    const cut = shortened('A very long title '.repeat(10_000), font, 200);
    expect(cut).toMatch(/^A very long.*…$/);
    expect(textWidth(cut, font)).toBeLessThanOrEqual(200);
  });
});

describe('other pictures', () => {
  test('a power law is straight on logarithmic axes, and what they cannot show is left out', () => {
    const x = [1, 10, 100, 0, Number.NaN];
    const logarithmic = { logarithmic: true };
    const plot = drawPlot([{ x, y: x.map((h) => h * h), style: 'line' }], { x: logarithmic, y: logarithmic });
    const inked = [...pixelsOf(plot).entries()].filter(([, colour]) => colour === seriesColour(0));
    const points = inked.map(([at]) => [at % plot.width, Math.floor(at / plot.width)]);
    const [[x0, y0], [x1, y1]] = [points[0], points.at(-1)];
    expect(x0 - x1).toBeGreaterThan(700);
    expect(points.every(([column, row]) => Math.abs(y0 + ((column - x0) * (y1 - y0)) / (x1 - x0) - row) < 3)).toBe(
      true,
    );
  });

  test('a field on an interval is a line, with a gap where it is absent', () => {
    const rod = intervalMesh([0, 1], 20);
    const length = (formula) => countOf(drawField(rod, linearField(rod, formula), { range: [0, 2] }), seriesColour(0));
    expect(length((x) => (x > 0.51 ? Number.NaN : 1)) / length(() => 1)).toBeCloseTo(0.5, 1);
  });

  test('a mesh shows each boundary in its colour', () => {
    const picture = drawMesh(namedMesh, { width: 640 });
    const [left, right, bottom, top] = [0, 1, 2, 3].map((i) => countOf(picture, seriesColour(i)));
    expect(Math.min(left, right)).toBeGreaterThan(400);
    expect(Math.min(bottom, top)).toBeGreaterThan(1.5 * Math.max(left, right));
  });

  const frames = [0, 1, 2].map((time) =>
    drawField(
      square,
      linearField(square, (x) => x * time),
      { width, time },
    ),
  );

  test('a contact sheet holds every picture whole, around a failed case', () => {
    const sheet = drawContactSheet([{ note: 'failed' }, ...frames.map((picture) => ({ picture, caption: 'a = 1' }))]);
    expect(countOf(sheet, viridis[128])).toBe(frames.reduce((sum, frame) => sum + countOf(frame, viridis[128]), 0));
  });

  test('a PNG file reads back to the same pixels', () => {
    const { width, height, data } = PNG.sync.read(Buffer.from(encodePng(frames[1])));
    expect([width, height, data.compare(frames[1].data)]).toEqual([frames[1].width, frames[1].height, 0]);
  });

  test('an animation holds all its frames, which must be alike', () => {
    const gif = Buffer.from(encodeGif(frames.values()));
    expect([gif.toString('latin1', 0, 6), gif.readUInt16LE(6)]).toEqual(['GIF89a', width]);
    expect(gif.toString('latin1').split('\x21\xf9\x04').length - 1).toBe(3);
    expect(() => encodeGif([frames[0], drawPlot([])])).toThrow('a frame has 900 by');
  });

  test('bad options are refused', () => {
    const field = linearField(square, (x) => x);
    expect(() => drawField(square, field, { colourMap: 'virdis' })).toThrow("did you mean 'viridis'");
    expect(() => drawField(square, field, { width: 1e6 })).toThrow('from 200 to 8000');
  });
});
