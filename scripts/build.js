// Runs the code generators, then bundles the workspaces into dist/.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

for (const file of readdirSync('scripts/generators')) {
  const { default: run } = await import(`./generators/${file}`);
  await run();
}

const publicEntries = readdirSync('packages')
  .map((name) => [name, `packages/${name}/src/public.ts`])
  .filter(([, path]) => existsSync(path));

/** Every run needs these, and loading their many files would take a tenth of a short one. So the bundle has copies. */
const INLINED = ['commander', 'yaml', 'fastest-levenshtein', 'delaunator', 'robust-predicates', 'gl-matrix'];

const keepDependenciesExternal = {
  name: 'external-dependencies',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) => {
      // Unlike the build for Node, this one consists of ES modules, so its unused parts can be dropped.
      if (path === 'yaml') return { path: resolve('node_modules/yaml/browser/index.js') };
      return kind === 'entry-point' || path.startsWith('@partita/') || INLINED.includes(path)
        ? undefined
        : { external: true };
    }),
};

function licenceOf(name) {
  const file = readdirSync(`node_modules/${name}`).find((entry) => /^licen[cs]e/i.test(entry));
  return `== ${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`;
}

for (const file of existsSync('dist') ? readdirSync('dist') : []) {
  if (file.endsWith('.js')) rmSync(`dist/${file}`);
}
await build({
  entryPoints: {
    ...Object.fromEntries(publicEntries),
    cli: 'packages/cli/src/main.ts',
    worker: 'packages/model/src/worker.ts',
    verifier: 'packages/cli/src/verifier.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  plugins: [keepDependenciesExternal],
  mainFields: ['module', 'main'],
  // Commander is CommonJS, and requires Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = (name) => requireFrom(import.meta.url)(name);",
  },
  logLevel: 'warning',
});
writeFileSync('dist/LICENSES.txt', INLINED.map(licenceOf).join('\n'));
