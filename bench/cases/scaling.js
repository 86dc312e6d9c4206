// How the cost of a step of the main example grows with the mesh. The difference of two runs leaves out the factorization.
import { median, report } from '../harness.js';
import { runMain } from './schnakenberg.js';

function stepCost(divisions, steps, rounds, side = 1) {
  const laps = Array.from({ length: rounds }, () => {
    const [short, long] = [steps, 3 * steps].map((count) =>
      runMain(2, `domain.divisions=${divisions}`, `domain.side=${side}`, `time.end=${count}/400`),
    );
    return { ...long, step: (long.answer.seconds.solve - short.answer.seconds.solve) / (2 * steps) };
  });
  const [step, megabytes] = ['step', 'megabytes'].map((key) => median(laps.map((lap) => lap[key])));
  const unknowns = 2 * laps[0].answer.mesh.vertices;
  console.log(
    `  side ${side}, ${unknowns} unknowns: ${(1000 * step).toFixed(2)} ms a step, ${megabytes.toFixed(0)} MB`,
  );
  return { step, megabytes, perUnknown: step / unknowns };
}

export default function run() {
  const main = stepCost(128, 200, 5);
  const tenfold = stepCost(405, 50, 3);
  report('cost of a step with ten times the vertices', tenfold.step / main.step, { most: 14 });
  report('its peak memory in MB', tenfold.megabytes, { most: 1500 });
  // A larger domain gets more bands. A finer mesh keeps eight, because the overlap that the step needs stays the same.
  for (const [kind, side] of [
    ['a larger domain', 10],
    ['a finer mesh', 1],
  ]) {
    const huge = stepCost(1291, 16, 1, side);
    report(`cost of a step per unknown, ten million on ${kind}`, huge.perUnknown / main.perUnknown, { most: 2.5 });
    report('its peak memory in MB', huge.megabytes, { most: 16_000 });
  }
}
