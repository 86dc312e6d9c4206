import {
  extentOf,
  type FramePacket,
  type Interval,
  type PackedField,
  type SurfacePacket,
  unpack,
} from '@partita/io/portable';

/** A live run drops every second of its earlier frames when they are more than this. */
const MOST_FRAMES = 300;
const MOST_VALUES = 2 ** 26;

export function fieldOf(frame: FramePacket, wanted?: string | PackedField): PackedField | undefined {
  return typeof wanted === 'string' ? frame.fields.find(({ name }) => name === wanted) : wanted;
}

/** One component of a field. By default that is a scalar itself, or the length of a vector. */
export function valuesOf({ components }: PackedField, component?: number): Float64Array {
  if (component !== undefined || components.length === 1) return unpack(components[component ?? 0]);
  const parts = components.map(unpack);
  return parts[0].map((_, i) => Math.hypot(parts[0][i], parts[1][i], parts[2]?.[i] ?? 0));
}

/** The frames that the page holds. */
export class Film {
  frames: FramePacket[] = [];
  private readonly surfaces = new Map<string, SurfacePacket>();

  add(packet: SurfacePacket | FramePacket): void {
    if (packet.kind === 'surface') {
      this.surfaces.set(packet.id, packet);
      return;
    }
    const { time = 0, fields } = packet;
    this.frames = [...this.frames.filter((frame) => (frame.time ?? 0) < time), packet];
    const size = fields.flatMap(({ components }) => components).reduce((sum, { levels }) => sum + levels.length, 0);
    const count = this.frames.length;
    if (count > Math.min(MOST_FRAMES, MOST_VALUES / size)) {
      this.frames = this.frames.filter((_, i) => i % 2 === 0 || i === count - 1);
    }
    for (const id of this.surfaces.keys()) {
      if (!this.frames.some(({ surface }) => surface === id)) this.surfaces.delete(id);
    }
  }

  surfaceOf(frame: FramePacket): SurfacePacket {
    return this.surfaces.get(frame.surface) as SurfacePacket;
  }

  /** The range of a field over some frames. */
  static rangeOf(frames: readonly FramePacket[], name: string, component?: number): Interval {
    const ends = frames.flatMap((frame) => {
      const field = fieldOf(frame, name);
      return (component === undefined ? field : field?.components[component])?.range ?? [];
    });
    return extentOf(ends) ?? [0, 1];
  }
}
