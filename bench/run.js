// npm run bench [-- NAME...] runs the named benchmarks of bench/cases, or all of them.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

const cases = readdirSync(new URL('cases', import.meta.url)).map((file) => file.replace(/\.js$/, ''));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : cases;
const unknown = chosen.find((name) => !cases.includes(name));
if (unknown) {
  console.error(`unknown benchmark '${unknown}' (known: ${cases.join(', ')})`);
  process.exit(2);
}

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`);
for (const name of chosen) {
  console.log(`\n${name}`);
  const { default: run } = await import(`./cases/${name}.js`);
  await run();
}
