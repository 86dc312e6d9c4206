import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '@partita/diagnostics';
import { streamPage } from '@partita/io';
import { LARGEST_MODEL } from '@partita/model';
import type { Answer } from '../protocol.ts';
import { parseCommand } from './commands.ts';
import type { Source } from './source.ts';

const LOOPBACK = '127.0.0.1';
/** Escapes in JSON can double the length of a model's text. */
const LARGEST_COMMAND = 2 * LARGEST_MODEL;
/** A request for news is answered after this long even if there is none. */
const LONGEST_WAIT = 20_000;
const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};
const LISTENING_CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'another program uses it',
  EACCES: 'there is no permission to use it',
  ERR_SOCKET_BAD_PORT: 'ports end at 65535',
};

function reply(response: ServerResponse, status: number, pieces: Iterable<Uint8Array | string>, type = 'text/plain') {
  response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` });
  for (const piece of pieces) response.write(piece);
  response.end();
}

/** Why a request is refused. The host's name matters because any site can point a name of its own at this machine. */
function refusal({ headers: { host, origin }, socket }: IncomingMessage, given: string, token: string) {
  const hosts = [LOOPBACK, 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  if (!hosts.includes(host ?? '')) return 'This server answers only to 127.0.0.1 and localhost.';
  if (origin !== undefined && origin !== `http://${host}`) return 'This server answers only to its own page.';
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  if (a.length === b.length && timingSafeEqual(a, b)) return undefined;
  return 'Open the whole address that partita view printed, with its token.';
}

async function readBody(request: IncomingMessage): Promise<string> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of request) {
    size += piece.length;
    if (size <= LARGEST_COMMAND) pieces.push(piece);
  }
  if (size > LARGEST_COMMAND) throw new InputError('the command is too long');
  return Buffer.concat(pieces).toString();
}

async function answer(source: Source, request: IncomingMessage): Promise<Answer> {
  try {
    await source.obey(parseCommand(await readBody(request)));
    return {};
  } catch (error) {
    if (!(error instanceof InputError) || error.place.line === undefined) {
      return { problem: { message: (error as Error).message } };
    }
    const { path, line, column } = error.place;
    return { problem: { message: new InputError(error.reason, { path }).message, line, column } };
  }
}

async function nextNews(source: Source, cursor: string, response: ServerResponse): Promise<Uint8Array[]> {
  for (const end = performance.now() + LONGEST_WAIT; performance.now() < end && !response.destroyed; ) {
    const news = source.news(cursor);
    if (news) return news;
    await sleep(source.patience);
  }
  return [];
}

/** Serves the page and its two requests, and no file. */
export async function serve(source: Source, port: number): Promise<{ url: string; close(): Promise<void> }> {
  const token = randomBytes(16).toString('hex');
  const handle = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const [path, query] = (request.url ?? '').split('?');
    const parameters = new URLSearchParams(query);
    const refused = refusal(request, parameters.get('token') ?? '', token);
    if (refused) return reply(response, 403, [refused]);
    switch (`${request.method} ${path}`) {
      case 'GET /':
        return reply(response, 200, streamPage('Partita'), 'text/html');
      case 'GET /next':
        return reply(response, 200, await nextNews(source, parameters.get('cursor') ?? '', response));
      case 'POST /command':
        return reply(response, 200, [JSON.stringify(await answer(source, request))], 'application/json');
      default:
        return reply(response, 404, ['There is nothing at this address.']);
    }
  };
  const server = createServer((request, response) => {
    handle(request, response).catch((error: Error) => reply(response, 500, [error.message]));
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`cannot listen on port ${port}: ${LISTENING_CAUSES[code] ?? message}`);
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      server.close();
      server.closeAllConnections();
      await source.close();
    },
  };
}
