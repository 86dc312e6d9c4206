// Measures the speed of an invasion front. Fisher's equation predicts 2 sqrt(D r), which is approached from below.
import { type Model, simulate } from 'partita';

const [diffusion, growth, width] = [0.5, 2, 4];

const model: Model = {
  title: "Fisher's invasion front",
  domain: { shape: 'rectangle', x: [0, 80], y: [0, width], divisions: [640, 8] },
  fields: {
    density: { diffusion, reaction: `${growth}*density*(1 - density)`, initial: 'exp(-x^2)' },
  },
  time: { end: 30, step: 0.02 },
};

// Behind the front the density is 1, so the integral tells how far it has come.
const track: { time: number; position: number }[] = [];
const result = await simulate(model, {
  out: 'results/travelling-front',
  onStep: ({ time, steps, measure }) => {
    if (steps % 250 === 0) track.push({ time, position: measure().fields.density.integral / width });
  },
});

const [earlier, later] = track.slice(-2);
const speed = (later.position - earlier.position) / (later.time - earlier.time);
console.log(`speed ${speed.toFixed(3)} after ${result.steps} steps; the limit is ${2 * Math.sqrt(diffusion * growth)}`);
