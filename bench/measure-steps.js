// Runs the main example on two threads with the given changes, and prints the median time of a step as JSON.
import { join } from 'node:path';
import { loadModel, simulate } from '../dist/model.js';
import { median, ROOT } from './harness.js';

const model = loadModel(join(ROOT, 'examples/schnakenberg-hexagon.yaml'), ['output={}', ...process.argv.slice(2)]);
const marks = [];
const { mesh } = await simulate(model, { threads: 2, onStep: () => void marks.push(performance.now() / 1000) });
const step = median(marks.slice(1).map((mark, i) => mark - marks[i]));
console.log(JSON.stringify({ step, unknowns: 2 * mesh.vertices }));
