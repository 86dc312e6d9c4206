import { describe, expect, test } from 'vitest';
import { contentsOf, RESUMABLE } from './resumable.ts';
import { run, scratch } from './support.ts';

/** Runs a model, or goes on with it, until it has taken `count` more steps. Tells whether it has finished. */
function runFor(count, model, out) {
  const controller = new AbortController();
  let taken = 0;
  const onStep = () => ++taken === count && controller.abort();
  return run(model, { out, resume: true, signal: controller.signal, onStep }).then(
    () => true,
    (error) => (error === controller.signal.reason ? false : Promise.reject(error)),
  );
}

describe.each(Object.entries(RESUMABLE))('%s', (_, model) => {
  let reference: unknown;
  const unbroken = async () => {
    const out = scratch();
    reference ??= await run(model, { out }).then(() => contentsOf(out));
    return reference;
  };

  test('stopped again and again, ends as an unbroken run does', async () => {
    const expected = await unbroken();
    const out = scratch();
    let stops = 0;
    while (!(await runFor(2 ** stops, model, out))) stops++;
    expect(stops).toBeGreaterThan(1);
    expect(contentsOf(out)).toEqual(expected);
  });

  test.runIf(model.time)('continued to later ends, ends as an unbroken run does', async () => {
    const out = scratch();
    for (const end of [0.0345, 0.06, 0.07, 0.1])
      await run({ ...model, time: { ...model.time, end } }, { out, resume: true });
    expect(contentsOf(out)).toEqual(await unbroken());
  });
});

test('a run goes on to the same bits on another number of threads', async () => {
  const model = RESUMABLE['fixed steps'];
  const [whole, out] = [scratch(), scratch()];
  await run(model, { out: whole });
  await runFor(4, model, out);
  await run(model, { out, resume: true, threads: 3 });
  expect(contentsOf(out)).toEqual(contentsOf(whole));
});

test('the run with warnings has some', async () => {
  expect((await run(RESUMABLE['a run with warnings'])).warnings).not.toEqual([]);
});
