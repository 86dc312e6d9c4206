import type { Field, Overlays } from '@partita/physics';
import type { Raster } from '../picture/canvas.ts';
import { drawField } from '../picture/field.ts';
import { encodeGif } from '../picture/gif.ts';
import { extentOf, type Interval } from '../picture/ticks.ts';
import { readFrame } from '../read/vtk/series.ts';
import type { FramePacket, PackedField } from './packets.ts';

const WIDTH = 640;

/** A frame's `.vtu` file, with its packet, which knows the ranges and overlays. */
export interface Shot {
  readonly path: string;
  readonly packet: FramePacket;
}

function overlaysOf({ flow, displacement, contour, disks }: FramePacket, fields: readonly Field[]): Overlays {
  const find = (wanted?: string | PackedField): Field | undefined => fields.find(({ name }) => name === wanted);
  const outlined = find(contour?.field);
  return {
    flow: find(flow),
    displacement: find(displacement?.field),
    contour: contour && outlined && { field: outlined, level: contour.level },
    disks,
  };
}

/** A GIF of one field, with the same colour bar and magnification throughout. */
export function animate(
  shots: readonly Shot[],
  name: string,
  { title, range, yDown }: { title?: string; range?: Interval; yDown?: boolean },
): Uint8Array {
  const ends = shots.flatMap(({ packet }) => packet.fields.find((field) => field.name === name)?.range ?? []);
  const magnification = shots.at(-1)?.packet.displacement?.magnification;
  const options = { title, width: WIDTH, range: range ?? extentOf(ends), magnification };
  function* pictures(): Iterable<Raster> {
    for (const { path, packet } of shots) {
      const { mesh, fields } = readFrame(path);
      const field = fields.find((candidate) => candidate.name === name);
      const overlays = overlaysOf(packet, fields);
      if (field) yield drawField({ ...mesh, yDown }, field, { ...options, time: packet.time, overlays });
    }
  }
  return encodeGif(pictures());
}
