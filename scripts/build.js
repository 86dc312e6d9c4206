// Runs the code generators, then bundles the workspaces into dist/.
import { createHash } from 'node:crypto';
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
  if (/\.c?js$/.test(file)) rmSync(`dist/${file}`);
}
const bundle = (options) =>
  build({
    bundle: true,
    platform: 'node',
    target: 'node20',
    plugins: [keepDependenciesExternal],
    mainFields: ['module', 'main'],
    logLevel: 'warning',
    ...options,
  });

// The library.
await bundle({ entryPoints: Object.fromEntries(publicEntries), outdir: 'dist', format: 'esm', splitting: true });

// The commands and the workers run one script instead, because V8 can cache a script's bytecode and not a module's.
await bundle({
  entryPoints: ['packages/cli/src/program.ts'],
  outfile: 'dist/program.js',
  format: 'cjs',
  // The brackets tell V8 to compile the function at once, and not to read it twice.
  banner: { js: "(function (require, programUrl) { 'use strict'; const module = {};" },
  footer: { js: 'return module.exports; })' },
  define: { 'import.meta.url': 'programUrl' },
  supported: { 'dynamic-import': false },
  minifyWhitespace: true,
  lineLimit: 500,
});
// ASCII loads without decoding. esbuild escapes other characters everywhere but in regular expressions.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
const program = readFileSync('dist/program.js', 'utf8').replace(/[\u0080-\uffff]/g, escaped);
writeFileSync('dist/program.js', program);
const BUILD = JSON.stringify(createHash('sha256').update(program).digest('hex'));

await bundle({
  entryPoints: ['packages/cli/src/main.ts'],
  outfile: 'dist/cli.js',
  format: 'esm',
  // Commander is CommonJS, and requires Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  define: { BUILD },
  minifyWhitespace: true,
  lineLimit: 500,
});
await bundle({
  entryPoints: ['packages/cli/src/worker.ts'],
  outfile: 'dist/worker.cjs',
  format: 'cjs',
  banner: { js: "'use strict'; const workerUrl = require('node:url').pathToFileURL(__filename).href;" },
  define: { BUILD, 'import.meta.url': 'workerUrl' },
});
writeFileSync('dist/LICENSES.txt', INLINED.map(licenceOf).join('\n'));
