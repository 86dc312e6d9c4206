import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { checkModel } from '@partita/model';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { partita, scratch } from './support.ts';

const PAGES = ['README.md', ...readdirSync('docs').flatMap((file) => (file.endsWith('.md') ? `docs/${file}` : []))];

const read = (page) => readFileSync(page, 'utf8');
const snippets = (page) =>
  Array.from(read(page).matchAll(/^```(\w+)\n(.*?)^```$/gms), ([, kind, text]) => ({ kind, text }));

/** A project that has Partita installed. */
function project() {
  const folder = scratch();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/partita'), 'junction');
  return folder;
}

function runProgram(folder, text) {
  writeFileSync(join(folder, 'program.mjs'), transformSync(text, { loader: 'ts' }).code);
  return spawnSync(process.execPath, ['program.mjs'], { cwd: folder, encoding: 'utf8' });
}

test('the tutorial runs from start to end, and shows what it says', () => {
  const folder = project();
  let printed = '';
  for (const { kind, text } of snippets('docs/tutorial.md')) {
    if (kind === 'yaml') writeFileSync(join(folder, /^# (\S+)/.exec(text)[1]), text);
    const commands = kind === 'sh' ? text.trim().split('\n') : [];
    const runs = commands.map((line) => partita(folder, ...line.split(' ').slice(2)));
    for (const { status, stdout, stderr } of kind === 'ts' ? [runProgram(folder, text)] : runs) {
      expect(status, stderr).toBe(0);
      expect(stderr).not.toMatch(/warning|failed/);
      printed += stdout;
    }
  }
  expect(printed).toMatch(/a Turing instability.*wavelength of 0\.30.*resolves it/s);
  expect(printed).toMatch(/observed order is (2\.9|3\.[01])/);
  expect(printed).toMatch(/Nusselt number 1\.1\n.*Nusselt number 2\.2\n/);
  for (const file of ['spots/u.png', 'spots/report.html', 'spots-sweep/sweep.png', 'escape/wait.png']) {
    expect(existsSync(join(folder, 'results', file)), file).toBe(true);
  }
});

test("the README's model is valid, and its program prints about 1", async () => {
  const [model, program] = ['yaml', 'ts'].map(
    (wanted) => snippets('README.md').find(({ kind }) => kind === wanted).text,
  );
  expect((await checkModel(join(scratch({ 'm.yaml': model }), 'm.yaml'))).mesh.cells).toBe(98304);
  expect(Number(runProgram(project(), program).stdout)).toBeCloseTo(1, 2);
});

test.each(['domains', 'integrators', 'pictures', 'smoothed-methods', 'solvers'])(
  'the programs in %s.md run',
  (page) => {
    const folder = project();
    writeFileSync(join(folder, 'a.mtx'), '%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2\n');
    writeFileSync(join(folder, 'b.mtx'), '%%MatrixMarket matrix array real general\n1 1\n4\n');
    const programs = snippets(`docs/${page}.md`).filter(({ kind }) => kind === 'ts');
    expect(programs).not.toEqual([]);
    for (const { text } of programs) expect(runProgram(folder, text)).toMatchObject({ status: 0, stderr: '' });
  },
);

test.each(PAGES)('every link in %s leads to a file and a heading', (page) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, '')
      .trim()
      .replaceAll(' ', '-');
  const prose = read(page)
    .replace(/^```.*?^```$/gms, '')
    .replace(/`[^`\n]*`/g, '');
  const links = Array.from(
    prose.matchAll(/\]\((?!http)([^)]*)\)|src="([^"]*)"/g),
    ([, link, source]) => link ?? source,
  );
  const broken = links.filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(page), file) : page;
    return (
      !existsSync(target) ||
      (anchor &&
        !read(target)
          .match(/^#+ .*/gm)
          .map(anchorOf)
          .includes(anchor))
    );
  });
  expect(broken).toEqual([]);
});

test('the gallery shows every example, and the README lists every page', () => {
  const examples = readdirSync('examples').filter((file) => /\.(yaml|ts)$/.test(file));
  expect(examples.filter((file) => !read('docs/gallery.md').includes(`examples/${file}`))).toEqual([]);
  expect(PAGES.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});
