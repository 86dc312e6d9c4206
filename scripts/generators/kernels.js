// Compiles each packages/kernels/assembly/NAME.ts to WebAssembly, and embeds it with its signatures in
// packages/kernels/generated/NAME.ts. Embedded, a kernel loads synchronously on any thread and needs no file system.
import { readdirSync } from 'node:fs';
import { generate } from '../generate.js';

const FOLDER = 'packages/kernels/assembly';
const FLAGS = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd,threads', '--bindings', 'raw'],
  ...['--importMemory', '--sharedMemory', '--noExportMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
];

async function compile(source) {
  const { default: asc } = await import('assemblyscript/asc');
  const files = new Map();
  const { error, stderr } = await asc.main([source, '--outFile', 'kernel.wasm', ...FLAGS], {
    writeFile: (name, contents) => void files.set(name, contents),
  });
  if (error) throw new Error(`${source}: ${stderr}`);
  const signatures = files.get('kernel.d.ts').matchAll(/export function (.*;)/g);
  return [
    `import type { KernelModule } from '../src/heap.ts';`,
    'export interface Kernels {',
    ...Array.from(signatures, ([, signature]) => `  ${signature}`),
    '}',
    `export const module: KernelModule<Kernels> = { base64: '${Buffer.from(files.get('kernel.wasm')).toString('base64')}' };`,
    '',
  ].join('\n');
}

export default async function buildKernels() {
  const files = readdirSync(FOLDER, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const isModule = (file) => !/[\\/]/.test(file);
  const parts = files.filter((file) => !isModule(file)).map((file) => `${FOLDER}/${file}`);
  for (const file of files.filter(isModule)) {
    const source = `${FOLDER}/${file}`;
    await generate(`packages/kernels/generated/${file}`, [source, ...parts, import.meta.filename], () =>
      compile(source),
    );
  }
}
