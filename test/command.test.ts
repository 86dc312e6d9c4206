import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readResult } from '@partita/io';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ProgressDisplay } from '../packages/cli/src/progress.ts';
import { CLI, partita, scratch } from './support.ts';

const HEAT = `title: Heat
domain: { shape: rectangle, divisions: [8, 8] }
fields:
  u:
    diffusion: 1
    initial: cos(pi*x)
    exact: exp(-pi^2*t)*cos(pi*x)
time: { end: 0.3, step: 0.01 }
output: { every: 0.1, probes: { edge: [0, 0.5] } }
`;

const read = (folder, file) => readFileSync(join(folder, 'results/heat', file), 'utf8');

test('run writes a picture, a series, a history and the summary that it prints', async () => {
  const folder = scratch({ 'heat.yaml': HEAT });
  const { status, stdout, stderr } = partita(folder, 'run', 'heat.yaml', '--json');
  expect(status).toBe(0);
  expect(stderr).toMatch(/^ 50% {2}t = 0.15 {2}step 15 {2}.* left$/m);
  const summary = JSON.parse(stdout);
  expect(JSON.parse(read(folder, 'summary.json'))).toEqual(summary);
  expect(summary).toMatchObject({ status: 'finished', time: 0.3, steps: 30, warnings: [], mesh: { cells: 128 } });
  expect(summary.probes.edge.u).toBeCloseTo(Math.exp(-0.3 * Math.PI ** 2), 2);
  expect(read(folder, 'u.png').slice(1, 4)).toBe('PNG');
  const [header, ...rows] = read(folder, 'history.csv').trim().split('\n');
  expect(header).toBe('time,u.min,u.max,u.integral,u.error.l2,u.error.max,edge.u');
  expect(rows.map((row) => row.split(',')[0])).toEqual(['0', '0.1', '0.2', '0.3']);
  const { time, fields } = await readResult(join(folder, 'results/heat'));
  expect([time, Math.max(...fields[0].values)]).toEqual([0.3, summary.fields.u.max]);
});

test('without output.every, only the final state is written', () => {
  const folder = scratch({ 'heat.yaml': HEAT });
  expect(partita(folder, 'run', 'heat.yaml', '--set', 'output.every=', '--threads', '1').status).toBe(0);
  expect(readdirSync(join(folder, 'results/heat/frames'))).toEqual(['fields-0000.vtu']);
});

test('bad input exits with 2 and shows the line, without a stack', () => {
  const folder = scratch({ 'heat.yaml': HEAT.replace('cos(pi*x)', 'cos(pj*x)') });
  const { status, stdout, stderr } = partita(folder, 'run', 'heat.yaml', '--json');
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^error: heat.yaml:6:18: .*did you mean 'pi'.*\n {8}initial: cos\(pj\*x\)\n {21}\^\n$/);
  expect(readdirSync(folder)).toEqual(['heat.yaml']);
});

test.each([
  [['run']],
  [['run', 'none.yaml']],
  [['run', 'heat.yaml', '--threads', '0']],
  [['rnu']],
  [['init', 'nothing']],
])('the arguments %j exit with 2', (words) => {
  const { status, stderr } = partita(scratch({ 'heat.yaml': HEAT }), ...words);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^error: /);
});

test('a numerical failure exits with 3, and what was written stays valid', async () => {
  const folder = scratch({ 'heat.yaml': HEAT });
  const { status, stderr } = partita(folder, 'run', 'heat.yaml', '--set', 'fields.u.reaction=sqrt(0.255 - t)');
  expect(status).toBe(3);
  expect(stderr).toMatch(/reaction of u .* t = 0.26/);
  expect(JSON.parse(read(folder, 'summary.json'))).toMatchObject({ status: 'failed', fields: {} });
  expect((await readResult(join(folder, 'results/heat/fields.pvd'))).time).toBe(0.2);
});

test('a folder that cannot be made exits with 4', () => {
  expect(partita(scratch({ 'heat.yaml': HEAT }), 'run', 'heat.yaml', '--out', 'heat.yaml/out').status).toBe(4);
});

test.runIf(process.platform === 'linux')('a folder that takes no entries exits with 4, and does not hang', () => {
  const words = [CLI, 'run', 'heat.yaml', '--threads', '1', '--out', '/proc/no/results'];
  const cwd = scratch({ 'heat.yaml': HEAT });
  expect(spawnSync(process.execPath, words, { cwd, timeout: 20_000, killSignal: 'SIGKILL' }).status).toBe(4);
});

test('Ctrl-C exits with 130 and marks the run as interrupted', async () => {
  const folder = scratch({ 'heat.yaml': HEAT });
  const words = [CLI, 'run', 'heat.yaml', '--threads', '1', '--set', 'time.step=1e-7'];
  const child = spawn(process.execPath, words, { cwd: folder });
  await vi.waitFor(() => read(folder, 'history.csv'), { timeout: 20_000 });
  child.kill('SIGINT');
  expect((await once(child, 'exit'))[0]).toBe(130);
  expect(JSON.parse(read(folder, 'summary.json')).status).toBe('interrupted');
});

test('the thread that listens passes a Ctrl-C on, and the run stops in order', async () => {
  // Preloaded: that thread starts at once instead of after two seconds, and the run tells when it has.
  const hurry = `const wait = setTimeout;
    const announce = (start) => () => (start(), wait(() => console.log('listening'), 300));
    globalThis.setTimeout = (action, time) => (time === 2000 ? wait(announce(action), 0) : wait(action, time));`;
  const folder = scratch({ 'heat.yaml': HEAT, 'hurry.cjs': hurry });
  const words = ['--require', './hurry.cjs', CLI, 'run', 'heat.yaml', '--threads', '1', '--set', 'time.step=1e-8'];
  const child = spawn(process.execPath, words, { cwd: folder });
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  await vi.waitFor(() => read(folder, 'history.csv'), { timeout: 20_000 });
  child.kill('SIGINT');
  expect((await once(child, 'exit'))[0]).toBe(130);
  expect(JSON.parse(read(folder, 'summary.json')).status).toBe('interrupted');
});

test('during a step that never ends, the first Ctrl-C is answered and the second ends the process', async () => {
  const stall = `if (require('node:worker_threads').isMainThread) {
    const { write } = process.stderr;
    process.stderr.write = (text) => { write.call(process.stderr, text); for (;;); };
  }`;
  const folder = scratch({ 'heat.yaml': HEAT, 'stall.cjs': stall });
  const words = ['--require', './stall.cjs', CLI, 'run', 'heat.yaml', '--threads', '1', '--set', 'time='];
  const child = spawn(process.execPath, words, { cwd: folder });
  onTestFinished(() => void child.kill('SIGKILL'));
  const exit = once(child, 'exit');
  await once(child.stderr, 'data');
  // The thread that listens may still be starting, so the signal is repeated until it answers.
  const repeating = setInterval(() => child.kill('SIGINT'), 600);
  onTestFinished(() => clearInterval(repeating));
  expect(String(await once(child.stderr, 'data'))).toMatch(/a second Ctrl-C stops at once/);
  expect((await exit)[0]).toBe(130);
});

test('a worker that dies gives an error, not a hang', async () => {
  // Preloaded on every thread: a worker ends itself at its thousandth barrier, while the leader waits for it.
  const saboteur = `if (!require('node:worker_threads').isMainThread) {
    const { add } = Atomics;
    let calls = 0;
    Atomics.add = (...values) => (++calls === 1000 ? process.exit(1) : add(...values));
  }`;
  const folder = scratch({ 'heat.yaml': HEAT, 'saboteur.cjs': saboteur });
  const words = ['--require', './saboteur.cjs', CLI, 'run', 'heat.yaml', '--threads', '2', '--set', 'time.step=1e-4'];
  const child = spawn(process.execPath, words, { cwd: folder, stdio: 'ignore' });
  expect((await once(child, 'exit'))[0]).toBe(3);
  expect(JSON.parse(read(folder, 'summary.json')).error).toMatch(/worker thread died/);
});

test('check describes a model, and mesh reports, draws and converts its domain', () => {
  const folder = scratch({ 'heat.yaml': HEAT });
  expect(partita(folder, 'check', 'heat.yaml').stdout).toMatch(/is valid[\s\S]*81 vertices, 128 cells/);
  const made = JSON.parse(
    partita(folder, 'mesh', 'heat.yaml', '--size', '1/4', '--out', 'a.msh', '--out', 'a.png', '--json').stdout,
  );
  expect(made).toMatchObject({ cells: 32, measure: 1, boundaries: ['left', 'right', 'bottom', 'top'] });
  expect(JSON.parse(partita(folder, 'mesh', 'a.msh', '--json').stdout)).toMatchObject(made);
  expect(readdirSync(folder)).toEqual(['a.msh', 'a.png', 'heat.yaml']);
});

test('mesh takes changes to a model, and to nothing else', () => {
  const folder = scratch({ 'm.yaml': 'parameters: { w: 1 }\ndomain: { shape: rectangle, x: [0, w], divisions: 2 }' });
  const wider = partita(folder, 'mesh', 'm.yaml', '--set', 'parameters.w=3', '--out', 'm.msh', '--json');
  expect(JSON.parse(wider.stdout).measure).toBe(3);
  const { status, stderr } = partita(folder, 'mesh', 'm.msh', '--set', 'parameters.w=3');
  expect([status, stderr]).toEqual([2, expect.stringContaining('m.msh is not a model')]);
});

test('converge reports and plots the order', () => {
  const folder = scratch({ 'heat.yaml': HEAT });
  expect(partita(folder, 'converge', 'heat.yaml', '--in', 'both', '--levels', '3', '--threads', '1').stdout).toMatch(
    /order is (1\.9|2\.0)\d for u/,
  );
  expect(readdirSync(join(folder, 'results/heat-convergence'))).toEqual(['convergence.csv', 'convergence.png']);
});

test('init copies a listed example with its drawing, and keeps a changed copy', () => {
  const folder = scratch();
  expect(partita(folder, 'examples').stdout).toMatch(/^fish-stripes +Stripes on a fish$/m);
  expect(partita(folder, 'init', 'fish-stripes').status).toBe(0);
  expect(readdirSync(folder)).toEqual(['fish-stripes.yaml', 'fish.svg']);
  writeFileSync(join(folder, 'fish.svg'), 'mine');
  expect(partita(folder, 'init', 'fish-stripes').status).not.toBe(0);
  expect(readFileSync(join(folder, 'fish.svg'), 'utf8')).toBe('mine');
});

test('a terminal gets one bar that is redrawn, with the time left', async () => {
  const written = [];
  const display = new ProgressDisplay({ isTTY: true, columns: 80, write: (text) => written.push(text) });
  display.update({ time: 0, steps: 1, fraction: 0 });
  await new Promise((resolve) => setTimeout(resolve, 120));
  display.update({ time: 1, steps: 2, fraction: 0.5 });
  expect(written.at(-1)).toMatch(/^\r█{12}░{12} {2}50% {2}t = 1 {2}step 2 {2}[\d.]+ s left/);
  expect(written.join('')).not.toContain('\n');
});
