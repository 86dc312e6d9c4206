// Runs the code generators, then bundles the workspaces into dist/.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

for (const file of readdirSync('scripts/generators')) {
  const { default: run } = await import(`./generators/${file}`);
  await run();
}

const publicEntries = readdirSync('packages')
  .map((name) => [name, `packages/${name}/src/public.ts`])
  .filter(([, path]) => existsSync(path));

/** Dependencies stay dependencies; only our own workspaces are bundled. */
const keepDependenciesExternal = {
  name: 'external-dependencies',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
      kind === 'entry-point' || path.startsWith('@partita/') ? undefined : { external: true },
    ),
};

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
  logLevel: 'warning',
});
