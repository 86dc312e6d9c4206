// Time error against stepping time for the main example up to t = 1/2. It draws results/work-precision.png.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { drawPlot, encodePng } from '../../dist/io.js';
import { loadModel, simulate } from '../../dist/model.js';
import { median, ROOT } from '../harness.js';

const fixed = (method, layout = 'bands', counts = [400, 800, 1600, 3200]) =>
  counts.map((steps) => [`time.method=${method}`, `time.step=1/${steps}`, `decomposition.layout=${layout}`]);

const CURVES = {
  'modified-douglas': fixed('modified-douglas'),
  'modified-douglas, unsplit': fixed('modified-douglas', 'none'),
  'modified-douglas, automatic': [1e-4, 1e-5, 1e-6].map((tolerance) => ['time.step=', `time.tolerance=${tolerance}`]),
  douglas: fixed('douglas'),
  'hundsdorfer-verwer': fixed('hundsdorfer-verwer'),
  'trapezoidal-splitting': fixed('trapezoidal-splitting'),
  fsrk: fixed('fsrk'),
  'bdf2, unsplit': fixed('bdf2', 'none', [400, 800]),
};

function solve(changes) {
  const all = ['domain.divisions=64', 'output.every=', 'time.end=0.5', ...changes];
  return simulate(loadModel(join(ROOT, 'examples/schnakenberg-hexagon.yaml'), all), { threads: 2 });
}

export default async function run() {
  const valuesOf = ({ solution }) => solution.fields[0].values;
  const reference = valuesOf(await solve(['time.step=1/25600', 'decomposition.layout=none']));
  const series = [];
  for (const [name, points] of Object.entries(CURVES)) {
    const curve = { name, x: [], y: [] };
    for (const changes of points) {
      const laps = [await solve(changes), await solve(changes), await solve(changes)];
      const squares = valuesOf(laps[0]).reduce((sum, value, i) => sum + (value - reference[i]) ** 2, 0);
      curve.x.push(median(laps.map(({ seconds }) => seconds.solve)));
      curve.y.push(Math.sqrt(squares / reference.length));
    }
    console.log(
      `  ${name.padEnd(30)} ${curve.x.map((s, i) => `${curve.y[i].toExponential(1)} in ${s.toFixed(2)} s`).join(', ')}`,
    );
    series.push(curve);
  }
  const picture = drawPlot(series, {
    title: 'Work and precision',
    subtitle: 'Schnakenberg spots on 24,576 triangles up to t = 0.5, on two threads',
    x: { label: 'seconds of stepping', logarithmic: true },
    y: { label: 'RMS time error of u', logarithmic: true },
  });
  mkdirSync(join(ROOT, 'results'), { recursive: true });
  writeFileSync(join(ROOT, 'results/work-precision.png'), encodePng(picture));
}
