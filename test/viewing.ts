// What the tests of the report and of the viewer's server share.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packetsIn, parsePackets, unpack } from '@partita/io';
import { startViewer } from '@partita/viewer';
import { onTestFinished } from 'vitest';
import { scratch } from './support.ts';

export const MARKUP = '</script></title><img src=x onerror="document.title=1">\'&amp; <!-- ../=1';

/** The field grows evenly at the rate `a`, so its values tell the time that has passed under each rate. */
export const GROWTH = `# Keep me.
title: Growth
parameters:
  a: 1 # and me
  b: 2*a
domain: { shape: rectangle, divisions: [24, 24] }
fields:
  u: { diffusion: 1e-6, reaction: a, initial: x }
time: { end: 1e6, step: 0.001 }
`;

export function sorted(packets) {
  const ofKind = (kind) => packets.filter((packet) => packet.kind === kind);
  return { surfaces: ofKind('surface'), frames: ofKind('frame'), run: ofKind('run')[0], ...ofKind('cursor')[0] };
}

export function readReport(folder) {
  return sorted(parsePackets(packetsIn(readFileSync(join(folder, 'report.html'))).toString()));
}

export const shownValues = (frame, field = 0, component = 0) => unpack(frame.fields[field].components[component]);

/** A server for a file or folder, and the two requests that the page makes of it. */
export async function view(path, options = {}) {
  const { url, close } = await startViewer(path, { threads: 1, ...options });
  onTestFinished(close);
  const at = (name) => url.replace('/?', `/${name}?`);
  return {
    url,
    at,
    send: async (command) => (await fetch(at('command'), { method: 'POST', body: JSON.stringify(command) })).json(),
    async next(cursor = '') {
      const response = await fetch(`${at('next')}&cursor=${encodeURIComponent(cursor)}`);
      return sorted(parsePackets(await response.text()));
    },
  };
}

/** A live run of a model's text, paused before its first step. */
export async function viewPaused(text, options = {}) {
  const folder = scratch({ 'model.yaml': text });
  const file = join(folder, 'model.yaml');
  const viewer = await view(file, options);
  await viewer.send({ kind: 'pause' });
  return { ...viewer, folder, file };
}
