// Couples two small systems that know nothing of each other: a mass on a spring, stepped by a formula of its own, and
// the temperature of its damper, stepped by an implicit method. The warmer the damper, the weaker it is.
import {
  CoupledMarcher,
  Coupling,
  implicitParticipant,
  type Participant,
  VectorSpace,
  withNewton,
} from 'partita/integrators';

const seen = { temperature: new Float64Array(1), speed: new Float64Array(1) };
const friction = (temperature: number): number => 0.5 * Math.exp(-temperature);

const motion = Float64Array.of(1, 0);
const spring: Participant = {
  name: 'spring',
  state: motion,
  fields: [
    { name: 'position', offset: 0, count: 1 },
    { name: 'speed', offset: 1, count: 1 },
  ],
  inputs: [{ field: 'temperature', values: seen.temperature }],
  kind: 'one-step',
  advance(t, dt, turn) {
    turn.see(t + dt / 2);
    const decay = Math.exp((-friction(seen.temperature[0]) * dt) / 2);
    const [x, v] = [motion[0], decay * motion[1]];
    motion.set([x * Math.cos(dt) + v * Math.sin(dt), decay * (v * Math.cos(dt) - x * Math.sin(dt))]);
  },
};

const space = new VectorSpace(1);
const warming = withNewton({
  space,
  residual(_t, [temperature], [rate], out) {
    out[0] = rate - friction(temperature) * seen.speed[0] ** 2;
  },
  linearize: (_t, [temperature], _rate, shift) => {
    const slope = shift + friction(temperature) * seen.speed[0] ** 2;
    return (x, [b]) => x.fill(b / slope);
  },
});
const damper = implicitParticipant(
  warming,
  {
    name: 'damper',
    state: space.create(),
    fields: [{ name: 'temperature', offset: 0, count: 1 }],
    inputs: [{ field: 'speed', values: seen.speed }],
  },
  { method: 'sdirk2' },
);

const coupling = new Coupling([spring, damper], { scheme: 'strang' });
const [x, v, temperature] = new CoupledMarcher(coupling, { end: 10, step: 0.01 }).run();
console.log(`temperature ${temperature.toFixed(4)}, total energy ${((x * x + v * v) / 2 + temperature).toFixed(4)}`);
