// Bundles the web page of packages/viewer/src/page into packages/io/generated/page.ts, from where every run writes it.
import { readdirSync } from 'node:fs';
import { build } from 'esbuild';
import { generate } from '../generate.js';
import buildColourMaps from './colour-maps.js';

const FOLDER = 'packages/viewer/src/page';
const SHARED = ['generated/colour-maps.ts', 'src/picture/ticks.ts', 'src/report/packets.ts'];
/** Nothing may be loaded from elsewhere. Only the live view connects, to its own server. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; font-src data:; img-src data:; connect-src 'self'";
const ICON =
  "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 24 24'><path d='M2 21 12 3v18z' fill='#35b779'/><path d='M22 21 12 3v18z' fill='#fde725'/></svg>";

async function bundle(file) {
  const { outputFiles } = await build({
    entryPoints: [`${FOLDER}/${file}`],
    bundle: true,
    minify: true,
    write: false,
    target: ['chrome111', 'firefox115', 'safari16.4'],
    loader: { '.woff2': 'dataurl' },
  });
  return outputFiles[0].text;
}

export default async function buildPage() {
  await buildColourMaps();
  const own = readdirSync(FOLDER, { recursive: true }).filter((file) => /\.(ts|css)$/.test(file));
  const sources = [...own.map((file) => `${FOLDER}/${file}`), ...SHARED.map((file) => `packages/io/${file}`)];
  await generate('packages/io/generated/page.ts', [...sources, import.meta.filename], async () => {
    const head = [
      '<!doctype html>',
      '<html lang="en">',
      '<meta charset="utf-8">',
      '<meta name="viewport" content="width=device-width, initial-scale=1">',
      `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
      `<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">`,
      '<!-- Made by Partita. The font is Inter, by The Inter Project Authors, under the SIL Open Font License 1.1. -->',
      `<style>${await bundle('style.css')}</style>`,
      '',
    ];
    const texts = { PAGE_HEAD: head.join('\n'), PAGE_SCRIPT: await bundle('main.ts') };
    return Object.entries(texts)
      .map(([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`)
      .join('');
  });
}
