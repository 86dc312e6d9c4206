import { PAGE_HEAD, PAGE_SCRIPT } from '../../generated/page.ts';
import { bytesOf } from '../keep/digest.ts';
import type { Packet } from './packets.ts';

/** A multiple of 3, so that the pieces of base64 join. */
const PIECE_BYTES = 3 << 13;
const DATA_START = '<script type="text/plain" id="packets" data-version="1">\n';
const SCRIPT_END = '</script>';

/** The text of a packet, which holds no `<`. Each piece is overwritten by the next, since fresh memory is slow. */
export function* streamPacket(packet: Packet): Iterable<Uint8Array> {
  const arrays: Buffer[] = [];
  const json = JSON.stringify(packet, (_, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    arrays.push(bytesOf(value));
    return { array: value.constructor.name };
  });
  yield Buffer.from(`${json.replaceAll('<', '\\u003c')}\n`);
  const piece = Buffer.allocUnsafe((4 * PIECE_BYTES) / 3);
  for (const bytes of arrays) {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      yield piece.subarray(0, piece.write(bytes.toString('base64', at, at + PIECE_BYTES), 'latin1'));
    }
    yield Buffer.from('\n');
  }
}

export function encodePacket(packet: Packet): Buffer {
  return Buffer.concat(Array.from(streamPacket(packet), (piece) => Buffer.from(piece)));
}

/** The web page with the text of its packets. Without any, it asks the server that it came from. */
export function* streamPage(title: string, packets?: Iterable<Uint8Array>): Iterable<Uint8Array | string> {
  yield PAGE_HEAD;
  yield `<title>${title.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</title>\n<body>\n`;
  if (packets) {
    yield DATA_START;
    yield* packets;
    yield SCRIPT_END;
  }
  yield `<script>${PAGE_SCRIPT}${SCRIPT_END}\n`;
}

/** The text of the packets in a stored page, if it is one of this version. */
export function packetsIn(page: Buffer): Buffer | undefined {
  const start = page.indexOf(DATA_START);
  return start < 0 ? undefined : page.subarray(start + DATA_START.length, page.indexOf(SCRIPT_END, start));
}
