// How the cost of a step of the main example grows with the mesh.
import { median, report, timeSteps } from '../harness.js';

const ROUNDS = 3;
const PROBLEMS = {
  'the main example': ['time.end=1'],
  'ten times the vertices': ['domain.divisions=405', 'time.end=60/400'],
  // A larger domain gets more bands. A finer mesh keeps eight, because the overlap that the step needs stays the same.
  'ten million unknowns on a larger domain': ['domain.divisions=1291', 'domain.side=10', 'time.end=16/400'],
  'ten million unknowns on a finer mesh': ['domain.divisions=1291', 'time.end=16/400'],
};

export default function run() {
  const laps = Array.from({ length: ROUNDS }, () => Object.values(PROBLEMS).map((changes) => timeSteps(2, ...changes)));
  const [main, tenfold, ...huge] = Object.keys(PROBLEMS).map((name, i) => {
    const [step, megabytes, unknowns] = ['step', 'megabytes', 'unknowns'].map((key) =>
      median(laps.map((lap) => lap[i][key])),
    );
    console.log(`  ${name}, ${unknowns} unknowns: ${(1000 * step).toFixed(2)} ms a step, ${megabytes.toFixed(0)} MB`);
    return { name, step, megabytes, perUnknown: step / unknowns };
  });
  report('cost of a step with ten times the vertices', tenfold.step / main.step, { most: 14 });
  report('its peak memory in MB', tenfold.megabytes, { most: 1500 });
  for (const { name, perUnknown, megabytes } of huge) {
    report(`cost of a step per unknown, ${name}`, perUnknown / main.perUnknown, { most: 2.5 });
    report('its peak memory in MB', megabytes, { most: 16_000 });
  }
}
