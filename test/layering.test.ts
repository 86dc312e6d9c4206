// The packages import from each other as docs/architecture.md says.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';

const [, SECTION] = readFileSync('docs/architecture.md', 'utf8').split(/^## /m);
const ORDER = [...SECTION.matchAll(/^\| `([a-z]+)` \|/gm)].map(([, name]) => name);
const WITH_NODE = ['parallel', 'io', 'viewer', 'cli'];

const imports = readdirSync('packages').flatMap((owner) =>
  readdirSync(join('packages', owner, 'src'), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) => {
      const file = join('packages', owner, 'src', name);
      const pattern = /(?:^(?:import|export|\})[^'\n]*from |^import |\bimport\(|import\.meta\.url\)\()'([^']+)'/gm;
      return [...readFileSync(file, 'utf8').matchAll(pattern)].map(([, target]) => ({ owner, file, target }));
    }),
);

const startingWith = (prefix) => imports.filter(({ target }) => target.startsWith(prefix));

test('the architecture lists every package', () => {
  expect(ORDER.toSorted()).toEqual(readdirSync('packages').sort());
});

test('a package imports only from earlier ones', () => {
  const against = startingWith('@partita/').filter(
    ({ owner, target }) => !ORDER.slice(0, ORDER.indexOf(owner)).includes(target.split('/')[1]),
  );
  expect(against).toEqual([]);
});

test('no relative import of code leaves its package', () => {
  const code = startingWith('.').filter(({ target }) => !target.endsWith('.json'));
  const leaving = code.filter(
    ({ owner, file, target }) => !join(dirname(file), target).startsWith(join('packages', owner) + sep),
  );
  expect(leaving).toEqual([]);
});

test("only the packages at the edge use Node's modules", () => {
  expect(startingWith('node:').filter(({ owner }) => !WITH_NODE.includes(owner))).toEqual([]);
});

test('the dependencies are the libraries that the packages load', () => {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const listed = Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => name !== '@types/node');
  const loaded = imports.map(({ target }) => target).filter((target) => !/^(\.|node:|@partita\/)/.test(target));
  expect(new Set(loaded)).toEqual(new Set(listed));
});
