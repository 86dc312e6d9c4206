// node scripts/gallery.js [NAME...] runs the named examples, or those that have no picture yet, and writes docs/gallery.md.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { drawField, encodePng } from '../dist/io.js';
import { loadModel, simulate } from '../dist/model.js';

const SECTIONS = {
  'Patterns and diffusion': ['reaction-diffusion'],
  'Weak forms': ['weak-form'],
  Waves: ['wave', 'maxwell'],
  'Phase separation': ['cahn-hilliard'],
  Flow: ['navier-stokes', 'two-phase-flow', 'particles'],
  'Coupled problems': ['coupled', 'joule-heating'],
};
/** Where the first field is not the one that tells the story. */
const SHOWN = {
  'rising-bubble': 'phase',
  'drop-on-wall': 'phase',
  'rayleigh-taylor': 'phase',
  'gray-scott': 'v',
  oregonator: 'catalyst',
  'natural-convection': 'T',
  'carried-pattern': 'activator',
};
const COLUMNS = 3;

const files = readdirSync('examples');
const models = files
  .filter((file) => file.endsWith('.yaml'))
  .map((file) => ({ name: file.slice(0, -5), model: loadModel(`examples/${file}`) }));
const pictureOf = (name) => `images/gallery/${name}.png`;
const chosen = process.argv.slice(2);

mkdirSync('docs/images/gallery', { recursive: true });
for (const { name, model } of models) {
  if (chosen.length > 0 ? !chosen.includes(name) : existsSync(`docs/${pictureOf(name)}`)) continue;
  const { solution, warnings, seconds } = await simulate(model);
  const { mesh, fields, time, overlays } = solution;
  const field = fields.find((candidate) => candidate.name === SHOWN[name]) ?? fields[0];
  writeFileSync(`docs/${pictureOf(name)}`, encodePng(drawField(mesh, field, { time, overlays, width: 400 })));
  console.log(name, `${seconds.solve.toFixed(1)} s`, ...warnings);
}

const row = (cells) => `| ${cells.join(' | ')} |`;
function tableOf(physics) {
  const cells = models
    .filter(({ model }) => physics.includes(model.physics ?? 'reaction-diffusion'))
    .map(
      ({ name, model }) =>
        `![${model.title}](${pictureOf(name)})<br>[\`${name}\`](../examples/${name}.yaml): ${model.title}`,
    );
  const rows = Array.from({ length: Math.ceil(cells.length / COLUMNS) }, (_, i) =>
    row(cells.slice(i * COLUMNS, (i + 1) * COLUMNS)),
  );
  return [row(Array(COLUMNS).fill('')), row(Array(COLUMNS).fill('---')), ...rows].join('\n');
}

const programs = files
  .filter((file) => file.endsWith('.ts'))
  .map(
    (file) =>
      `- [\`${file.slice(0, -3)}\`](../examples/${file}): ${/^\/\/ (.*?)(\.\s|\.?$)/m.exec(readFileSync(`examples/${file}`, 'utf8'))[1]}.`,
  );
const page = [
  '# Gallery',
  'Copy any example with `npx partita init NAME`. `node scripts/gallery.js` draws these pictures and writes this page.',
  ...Object.entries(SECTIONS).flatMap(([heading, physics]) => [`## ${heading}`, tableOf(physics)]),
  '## Programs in TypeScript',
  programs.join('\n'),
];
writeFileSync('docs/gallery.md', `${page.join('\n\n')}\n`);
