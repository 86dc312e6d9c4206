// A disk of 450,000 triangles beside Gmsh, whole process and without output; then the growth up to 4 million.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { disk, meshOutline } from '../../dist/mesh.js';
import { agree, ROOT, race, report, SCRATCH, timePartita, timeProcess } from '../harness.js';

const SIZE = 0.004;
/** Gmsh's two algorithms for large plane meshes. Delaunay makes more triangles of a size, so it gets a larger one. */
const GMSH = { 'Gmsh, Frontal-Delaunay': [6, SIZE], 'Gmsh, Delaunay': [5, 1.07 * SIZE] };
const BINS = [25, 30, 35, 40, 45, 50, 55, 60];

function runGmsh([algorithm, size], more = {}) {
  const numbers = Object.entries({ algorithm, size, ...more }).flatMap(([name, value]) => [
    '-setnumber',
    name,
    String(value),
  ]);
  return timeProcess('gmsh', [...numbers, '-v', '1', join(ROOT, 'bench/peers/disk.geo'), '-'], { OUT: SCRATCH });
}

function runPartita(size) {
  const model = join(SCRATCH, 'disk.json');
  writeFileSync(model, JSON.stringify({ domain: { shape: 'disk', size }, fields: { u: { diffusion: 1 } } }));
  return timePartita('mesh', model);
}

/** The count and area of triangles, and how many have their smallest angle up to each of `BINS`. */
function survey(count, corner) {
  const histogram = BINS.map(() => 0);
  let area = 0;
  for (let cell = 0; cell < count; cell++) {
    const [p, q, r] = [0, 1, 2].map((k) => corner(cell, k));
    const twice = Math.abs((q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1]));
    const lengths = [
      [p, q],
      [q, r],
      [r, p],
    ]
      .map(([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]))
      .sort((a, b) => a - b);
    const angle = (Math.asin(twice / (lengths[1] * lengths[2])) * 180) / Math.PI;
    histogram[BINS.findIndex((top) => Math.min(angle, 60) <= top)]++;
    area += twice / 2;
  }
  return { count, area, histogram };
}

function surveyGmsh(settings) {
  runGmsh(settings, { save: 1 });
  const stl = readFileSync(join(SCRATCH, 'gmsh.stl'));
  return survey(stl.readUInt32LE(80), (cell, k) => [0, 4].map((at) => stl.readFloatLE(96 + 50 * cell + 12 * k + at)));
}

export default function run() {
  const peers = Object.entries(GMSH);
  const times = race(
    {
      Partita: () => runPartita(SIZE),
      ...Object.fromEntries(peers.map(([name, settings]) => [name, () => runGmsh(settings)])),
    },
    3,
  );
  const { points, cells } = meshOutline({ shape: disk([0, 0], 1) }, { size: SIZE });
  const ours = survey(cells.length / 3, (cell, k) => [0, 1].map((axis) => points[2 * cells[3 * cell + k] + axis]));
  const surveys = [['Partita', ours], ...peers.map(([name, settings]) => [name, surveyGmsh(settings)])];
  for (const [name, { count, area }] of surveys) {
    agree(`${name}, area`, area, Math.PI, 2e-5);
    agree(`${name}, triangles`, count, times.Partita.answer.cells, 0.03 * count);
  }
  const row = (label, values) =>
    console.log(`  ${label.padEnd(32)}${values.map((v) => String(v).padStart(8)).join('')}`);
  row('smallest angle up to', BINS);
  for (const [name, { histogram }] of surveys) row(name, histogram);
  const fastest = Math.min(...peers.map(([name]) => times[name].seconds));
  report('speed against the faster of Gmsh', fastest / times.Partita.seconds, { least: 5 });

  const large = race({ 'Partita, 4 million triangles': () => runPartita(SIZE / 3) }, 3)['Partita, 4 million triangles'];
  const perCell = ({ seconds, answer }) => seconds / answer.cells;
  report('time per triangle, 4 million against 450,000', perCell(large) / perCell(times.Partita), { most: 1.3 });
}
