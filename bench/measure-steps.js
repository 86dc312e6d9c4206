// node bench/measure-steps.js THREADS CHANGE... runs the main example, and prints the median time of a step as JSON.
import { join } from 'node:path';
import { loadModel, simulate } from '../dist/model.js';
import { median, ROOT } from './harness.js';

const [threads, ...changes] = process.argv.slice(2);
const model = loadModel(join(ROOT, 'examples/schnakenberg-hexagon.yaml'), ['output={}', ...changes]);
const marks = [];
const onStep = () => void marks.push(performance.now() / 1000);
const { mesh } = await simulate(model, { threads: Number(threads), onStep });
const step = median(marks.slice(1).map((mark, i) => mark - marks[i]));
console.log(JSON.stringify({ step, unknowns: 2 * mesh.vertices }));
