import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readResult } from '@partita/io';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { CLI, partita, run, scratch, valuesOf } from '../support.ts';
import { FORMS, SIZED, SPLITTING } from './mpi-models.js';

const ENVIRONMENT = {
  ...process.env,
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_rmaps_base_oversubscribe: '1',
  PRTE_MCA_rmaps_default_mapping_policy: ':oversubscribe',
  OMPI_MCA_hwloc_base_binding_policy: 'none',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_btl_tcp_if_include: 'lo',
  OMPI_MCA_oob_tcp_if_include: 'lo',
};
const TRANSPORTS = { 'shared memory': 'self,vader', 'loopback TCP': 'self,tcp' };

function launch(folder, words, { transport = 'shared memory', launcher = 'mpirun' } = {}) {
  const child = spawn(launcher, words, { cwd: folder, env: { ...ENVIRONMENT, OMPI_MCA_btl: TRANSPORTS[transport] } });
  onTestFinished(() => void child.kill());
  const heard = { stdout: '', stderr: '' };
  for (const name of Object.keys(heard)) child[name].on('data', (text) => (heard[name] += text));
  const ended = new Promise((done) => child.on('close', (status) => done({ status, ...heard })));
  return { child, heard, ended };
}

const command = (ranks, ...flags) => [
  ...['-n', String(ranks), process.execPath, CLI],
  ...['run', 'model.json', '--mpi', '--out', 'out', ...flags],
];
const withModel = (model) => scratch({ 'model.json': JSON.stringify(model) });
const summaryIn = (folder) => JSON.parse(readFileSync(join(folder, 'out/summary.json'), 'utf8'));
const errorsIn = ({ stderr }) => stderr.split('\n').filter((line) => line.startsWith('error:'));

function numbersIn(value) {
  if (value === null || typeof value !== 'object') return [Number.isNaN(value) ? null : value];
  return Object.values(value).flatMap(numbersIn);
}

/** Places where a field does not live must be the same. */
function expectClose(found, expected, tolerance, name) {
  const [a, b] = [found, expected].map(numbersIn);
  expect(a.length, name).toBe(b.length);
  const gaps = a.map((x, i) => (x === b[i] ? 0 : x === null || b[i] === null ? Infinity : Math.abs(x - b[i])));
  expect(
    gaps.reduce((most, gap) => Math.max(most, gap), 0),
    name,
  ).toBeLessThanOrEqual(tolerance);
}

const onThreads = new Map();

async function resultsOf(names, { ranks, threads = 1, ...options }) {
  const folder = scratch();
  const program = [process.execPath, resolve('test/peers/mpi-program.js'), String(threads), 'results.json', ...names];
  const { status, stderr } = await launch(folder, ['-n', String(ranks), ...program], options).ended;
  expect(status, stderr).toBe(0);
  return JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8'));
}

async function compare(names, { ranks, threads = 1, ...options }) {
  const results = await resultsOf(names, { ranks, threads, ...options });
  for (const name of names) {
    const [model, tolerance] = name in SPLITTING ? [SPLITTING[name], 1e-12] : [FORMS[name], 1e-8];
    if (!onThreads.has(model)) onThreads.set(model, await run(model));
    const [found, expected] = [results[name], onThreads.get(model)];
    expect(found.error, name).toBeUndefined();
    expect(found.decomposition, name).toEqual({ ...expected.decomposition, ranks, threads });
    expect([found.steps, found.rejectedSteps], name).toEqual([expected.steps, expected.rejectedSteps]);
    expect(
      found.warnings.filter((text) => !text.includes('ranks')),
      name,
    ).toEqual(expected.warnings);
    const values = expected.solution.fields.map((field) => [...field.values, ...(field.edgeValues ?? [])]);
    expectClose(found.values, values, tolerance, name);
    for (const key of ['fields', 'probes', 'quantities']) expectClose(found[key], expected[key], tolerance, name);
  }
  return results;
}

test('4 ranks split as threads do, with every layout, scheme and guard', async () => {
  const results = await compare(Object.keys(SPLITTING), { ranks: 4 });
  expect(results['the guard against a long step'].warnings.join()).toContain('splitting error');
  expect(results['steps that break down on one rank, and are retried'].rejectedSteps).toBeGreaterThan(0);
});

test('4 ranks solve weak forms and the Cahn-Hilliard equation by two-level Schwarz', async () => {
  const { poisson, 'cahn-hilliard': mixture } = await compare(Object.keys(FORMS), { ranks: 4 });
  expect([poisson.solver.linear, mixture.solver.block]).toEqual(['gmres with schwarz', 'gmres with schwarz']);
  expect(poisson.solver.linearIterations).toBeLessThan(20);
});

test('a step gathers nothing, and its messages grow with the cuts, not with the mesh', async () => {
  const results = await resultsOf(Object.keys(SIZED), { ranks: 3 });
  for (const method of ['splitting', 'Schwarz']) {
    const [coarse, fine] = [48, 192].map((divisions) => {
      const [before, after] = [2, 3].map((steps) => results[`${method} ${divisions} ${steps}`].traffic);
      const inStep = (key) => after[key] - before[key];
      // A reduction carries three numbers. Anything gathered or broadcast would add to them.
      const excess = inStep('collectiveBytes') - 24 * inStep('reductions');
      return { excess, message: inStep('bytes') / inStep('messages') };
    });
    expect(fine.excess, method).toBeLessThanOrEqual(coarse.excess);
    expect(fine.excess, method).toBeLessThan(256);
    // The cuts are 4 times as long, and the mesh 16 times as large.
    expect(fine.message / coarse.message, method).toBeLessThan(5);
  }
});

test('the coarse solve is exact on any tree of ranks, so the iterations do not grow with them', async () => {
  const name = 'Schwarz 192 2';
  const [few, many] = [await resultsOf([name], { ranks: 1 }), await resultsOf([name], { ranks: 7 })];
  expect(many[name].solver.linearIterations).toBeLessThanOrEqual(1.15 * few[name].solver.linearIterations);
  expectClose(many[name].values, few[name].values, 1e-7, name);
});

test('ranks start from an earlier result as threads do, tell where it ends, and resume on threads', async () => {
  const initial = { file: 'earlier' };
  const fields = { u: { diffusion: '1 + u^2', initial }, v: { diffusion: 1, initial } };
  // The step is long enough to change the default bands, for which the ranks set themselves up twice.
  const domain = { shape: 'rectangle', x: [0, 0.25], y: [0, 1.25], divisions: [48, 256] };
  const model = { domain, fields, time: { end: 0.01, step: 0.01 } };
  const folder = withModel(model);
  await run(SPLITTING.bands, { out: join(folder, 'earlier') });
  const { status, stderr } = await launch(folder, command(2)).ended;
  expect(status, stderr).toBe(0);
  const threaded = JSON.parse(partita(folder, 'run', 'model.json', '--out', 'threads', '--json').stdout);
  expectClose(summaryIn(folder).fields, threaded.fields, 1e-12);
  expect(threaded.warnings.join()).toContain('does not cover');
  expect(summaryIn(folder).warnings).toEqual(threaded.warnings);
  const resumed = partita(folder, 'run', 'model.json', '--out', 'out', '--resume', '--set', 'time.end=0.03');
  expect([resumed.status, resumed.stderr]).toEqual([0, expect.stringContaining('resuming')]);
});

const SAMPLE = ['automatic steps', 'regions', 'nonlinear, quadratic and curved', 'cahn-hilliard'];

test.each([
  [1, 'shared memory', 1],
  [2, 'shared memory', 2],
  [1, 'loopback TCP', 1],
  [2, 'loopback TCP', 1],
  [4, 'loopback TCP', 1],
])('%i ranks over %s, with %i threads each, match threads', async (ranks, transport, threads) => {
  await compare(SAMPLE, { ranks, transport, threads });
});

test.runIf(existsSync('/usr/bin/mpirun.mpich'))('MPICH serves as well as Open MPI', async () => {
  await compare(SAMPLE, { ranks: 2, launcher: 'mpirun.mpich' });
});

test('a run leaves one summary, one history, the pictures, and frames in pieces that VTK joins', async () => {
  const model = { ...SPLITTING.bands, output: { every: 0.01 } };
  const folder = withModel(model);
  const { status, stdout, stderr } = await launch(folder, command(2, '--json')).ended;
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toEqual(summaryIn(folder));
  expect(stderr.match(/100%/g)).toHaveLength(1);
  const threaded = await run(model, { out: join(folder, 'threads') });
  const read = (...path) => readFileSync(join(folder, ...path));
  expect(readdirSync(join(folder, 'out'))).toEqual(readdirSync(join(folder, 'threads')));
  expect(read('out/u.png').equals(read('threads/u.png'))).toBe(true);
  expect(read('out/history.csv').toString().trim().split('\n')).toHaveLength(4);
  expect(read('out/fields.pvd').toString()).toContain('frames/fields-0002.pvtu');

  const words = ['test/peers/read_back.py', 'vtk', join(folder, 'out/frames/fields-0002.pvtu')];
  const [{ samples, pointData }] = JSON.parse(execFileSync(process.env.PYTHON ?? '/usr/bin/python3', words));
  expect(samples).toHaveLength(threaded.mesh.cells);
  expect(new Set(pointData.u)).toEqual(new Set(valuesOf(threaded, 'u')));
  expect((await readResult(join(folder, 'out'))).mesh.points).toHaveLength(2 * threaded.mesh.vertices);
});

test.each([
  ['splitting', SPLITTING['automatic steps'], 1e-12],
  ['Cahn-Hilliard', FORMS['cahn-hilliard'], 1e-8],
])('%s resumes on another number of ranks, on threads, and on ranks again', async (_, given, tolerance) => {
  const { end } = given.time;
  const model = { ...given, time: { ...given.time, end: 4 * end }, output: { every: end, pictures: 'none' } };
  const folder = withModel(model);
  const until = (stage) => ['--resume', '--set', `time.end=${stage * end}`];
  const stages = [
    () => launch(folder, command(2, ...until(1))).ended,
    () => launch(folder, command(3, ...until(2))).ended,
    () => partita(folder, 'run', 'model.json', '--out', 'out', '--threads', '1', ...until(3)),
    () => launch(folder, command(2, ...until(4))).ended,
  ];
  for (const [i, stage] of stages.entries()) {
    const { status, stderr } = await stage();
    expect(status, stderr).toBe(0);
    expect(stderr.includes('resuming')).toBe(i > 0);
  }
  expectClose(summaryIn(folder).fields, (await run(model)).fields, tolerance);
  const series = readFileSync(join(folder, 'out/fields.pvd'), 'utf8').match(/frames\/[^"]+/g);
  expect(series.filter((file) => existsSync(join(folder, 'out', file)))).toHaveLength(5);
});

describe('a failure ends the job with one message and its code', () => {
  const { bands } = SPLITTING;
  const field = (u) => ({ ...bands, fields: { u: { diffusion: 1, ...u } } });
  const pieces = FORMS['free constants on two pieces of three'];
  const opposed = { west: 'dot(grad(u), grad(v)) - v', east: 'dot(grad(u), grad(v)) + 2*v' };
  const wave = { physics: 'wave', domain: bands.domain, fields: { u: {} }, time: { end: 1 } };

  test.each([
    ['another physics', wave, 2, /'wave' cannot run under MPI/],
    [
      'an unsplit method',
      { ...bands, time: { end: 1, method: 'bdf2' } },
      2,
      /time.method: bdf2 .* cannot run under MPI/,
    ],
    ['a factorization', { ...FORMS.poisson, solver: { method: 'lu' } }, 2, /solver.method: 'lu' cannot run under MPI/],
    [
      'sources that balance only across two pieces',
      { ...pieces, fields: { u: { test: 'v', regions: ['west', 'east'] } }, residual: { cells: opposed } },
      3,
      /the data do not balance/,
    ],
    [
      'a free level with convection',
      { ...FORMS['a free constant'], residual: { cells: 'dot(grad(u), grad(v) + [v, 0]) - (y - 0.5)*v' } },
      3,
      /no boundary value fixes the level .* under MPI/,
    ],
    ['initial values that fail on the last rank', field({ initial: 'sqrt(0.9 - y)' }), 2, /fields.u.initial: .*rank 1/],
    [
      'a matrix that is singular on the last rank',
      { ...FORMS.poisson, residual: { cells: 'if(x + y > 1.6, 0, 1)*dot(grad(u), grad(v)) - v' } },
      3,
      /singular on a part of the domain; .* a coefficient is zero/,
    ],
    ['too few subdomains', { ...bands, decomposition: { layout: 'none' } }, 2, /2 ranks are too many for 1 subdomain/],
    [
      'a layout that is unstable',
      {
        domain: { shape: 'hexagon', divisions: 64 },
        fields: { u: { diffusion: 1, initial: 'exp(-10*((x - 1/4)^2 + (y - 1/6)^2))' } },
        time: { end: 10, step: 1 / 40 },
        decomposition: { layout: 'squares', blocks: 4, overlap: 1 / 16 },
      },
      3,
      /the layout 'squares' is unstable/,
    ],
    [
      'an overflow',
      { ...field({ reaction: '1e3*u', initial: 'y' }), time: { end: 9, step: 0.01 } },
      3,
      /u is not finite/,
    ],
    ['a breakdown on the last rank', field({ reaction: 'sqrt(1.1 - y - 20*t)' }), 3, /reaction of u is not finite/],
    [
      'bad input on the last rank',
      field({ diffusion: 'if(y > 0.9 and t > 0.015, -1e-3, 1)' }),
      2,
      /model.json:1:\d+: fields.u.diffusion: the diffusion is negative .*on rank 1/,
    ],
  ])('%s', async (_, model, code, message) => {
    const folder = withModel(model);
    const outcome = await launch(folder, command(2)).ended;
    expect(errorsIn(outcome)).toEqual([expect.stringMatching(message)]);
    expect(outcome.status).toBe(code);
    if (existsSync(join(folder, 'out'))) expect(summaryIn(folder).status).toBe('failed');
  });

  test.each([
    ['no model', undefined, 2, /model.json.*on rank 1/],
    ['another model', field({}), 2, /rank 1 has another model or mesh/],
    ['no folder to write to', bands, 4, /fields-part1-0000.vtu.*on rank 1/],
  ])('a rank that finds %s', async (_, model, code, message) => {
    const folder = withModel(bands);
    const elsewhere = join(folder, 'elsewhere');
    mkdirSync(elsewhere);
    writeFileSync(join(elsewhere, 'out'), '');
    if (model) writeFileSync(join(elsewhere, 'model.json'), JSON.stringify(model));
    const outcome = await launch(folder, [...command(1), ':', '-wdir', elsewhere, ...command(1)]).ended;
    expect(errorsIn(outcome)).toEqual([expect.stringMatching(message)]);
    expect(outcome.status).toBe(code);
  });

  async function startLongRun() {
    const folder = withModel({ ...bands, time: { end: 1e5, step: 0.002 }, output: { history: 'steps' } });
    const job = launch(folder, command(2));
    const rows = () => readFileSync(join(folder, 'out/history.csv'), 'utf8').split('\n').length;
    await vi.waitFor(() => expect(rows()).toBeGreaterThan(5), { timeout: 60_000 });
    const ranks = execFileSync('pgrep', ['-P', String(job.child.pid)], { encoding: 'utf8' });
    return { ...job, folder, lastRank: Number(ranks.trim().split('\n').at(-1)) };
  }

  test('a rank that is killed', async () => {
    const { ended, folder, lastRank } = await startLongRun();
    process.kill(lastRank, 'SIGKILL');
    expect((await ended).status).toBe(137);
    expect(summaryIn(folder).status).not.toBe('finished');
  });

  test.each(['the launcher', 'one rank'])('Ctrl-C on %s leaves a checkpoint', async (target) => {
    const { child, ended, folder, lastRank } = await startLongRun();
    process.kill(target === 'one rank' ? lastRank : child.pid, 'SIGINT');
    const { status } = await ended;
    if (target === 'one rank') expect(status).toBe(130);
    else expect(status).not.toBe(0);
    expect(summaryIn(folder).status).toBe('interrupted');
    expect(readdirSync(join(folder, 'out/checkpoints')).join()).toContain('.checkpoint');
  });
});

test('without MPI, the option says what to install', () => {
  const folder = withModel(SPLITTING.bands);
  vi.stubEnv('PARTITA_MPI_LIBRARY', join(folder, 'missing.so'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const { status, stderr } = partita(folder, 'run', 'model.json', '--mpi');
  expect([status, stderr]).toEqual([2, expect.stringContaining('apt install openmpi-bin')]);
});
