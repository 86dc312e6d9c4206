// A mode of a round cavity, on triangles that are a hundred times smaller at one spot: component splitting against the
// explicit scheme and the trapezoidal rule. Each takes the longest step that is stable and keeps the error comparable.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, race, report, SCRATCH, timePartita } from '../harness.js';

/** At the end the mode passes through zero, where an error in its phase shows in full. */
const [SIZE, END] = [0.01, 2];
/** The third zero of the Bessel function J0, whose series is summed here by Horner's rule. */
const OMEGA = 8.653727912911013;
const series = (k) => (k > 22 ? '1' : `(1 - ${(OMEGA / 2 / k) ** 2}*(x^2 + y^2)*${series(k + 1)})`);
/** An error is comparable up to this multiple of the explicit scheme's, which is that of the mesh alone. */
const COMPARABLE = 1.5;

const FILE = join(SCRATCH, 'cavity.json');
const MODEL = {
  physics: 'maxwell',
  domain: { shape: 'disk', size: `min(${SIZE}, ${SIZE / 100} + 0.3*hypot(x - 0.3, y - 0.2))` },
  fields: { E: { initial: series(1), exact: `${series(1)}*cos(${OMEGA}*t)` } },
  time: { end: END },
  output: { pictures: 'none' },
};

const solve = (method, step, end = END) =>
  timePartita('run', FILE, '--set', `time={ method: ${method}, step: ${step}, end: ${end} }`);
const errorOf = ({ answer }) => answer.fields.E.error.l2;
const dividing = (step) => END / Math.ceil(END / step);

/** The true limit, which the refusal of a longer step names. */
function explicitLimit() {
  try {
    solve('explicit', SIZE, 0);
  } catch (refusal) {
    return Number(refusal.message.match(/stability limit (\S+)/)[1]);
  }
  throw new Error('the explicit scheme accepts the step of the coarse cells');
}

/** Of some steps with a comparable error, the one that is quickest. */
function bestStep(method, mostError) {
  const trials = [0.3, 0.4, 0.45, 0.5, 0.6, 0.7, 0.8, 1]
    .map((share) => dividing(share * SIZE))
    .map((step) => ({ step, ...solve(method, step) }))
    .filter((trial) => errorOf(trial) <= mostError);
  if (trials.length === 0) throw new Error(`no step of ${method} has a comparable error`);
  return trials.reduce((best, trial) => (trial.answer.seconds.solve < best.answer.seconds.solve ? trial : best)).step;
}

export default function run() {
  writeFileSync(FILE, JSON.stringify(MODEL));
  const steps = { explicit: dividing(explicitLimit()) };
  const mostError = COMPARABLE * errorOf(solve('explicit', steps.explicit));
  for (const method of ['trapezoidal', 'component-splitting']) steps[method] = bestStep(method, mostError);
  const contenders = Object.entries(steps).map(([method, step]) => [method, () => solve(method, step)]);
  const results = Object.entries(race(Object.fromEntries(contenders), 3));
  const [explicit, trapezoidal, splitting] = results.map(([method, result]) => {
    const stepping = median(result.runs.map(({ answer }) => answer.seconds.solve));
    report(`${method}: steps`, result.answer.steps);
    report(`${method}: implicit components`, result.answer.solver.implicitComponents);
    report(`${method}: error`, errorOf(result), { most: mostError });
    report(`${method}: seconds of factoring and stepping`, stepping);
    return { stepping, whole: result.seconds };
  });
  report('times faster than explicit', explicit.stepping / splitting.stepping, { least: 10 });
  report('times faster than trapezoidal', trapezoidal.stepping / splitting.stepping, { least: 2 });
  report('with start-up and meshing, times faster than explicit', explicit.whole / splitting.whole);
  report('with start-up and meshing, times faster than trapezoidal', trapezoidal.whole / splitting.whole);
}
