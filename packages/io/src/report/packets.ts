// What the web page is told, by a stored report and by the server alike. A packet is a line of JSON, followed by a line
// of base64 for each of its typed arrays.
import type { Disk } from '@partita/physics';
import type { Interval } from '../picture/ticks.ts';

/** The highest level of a value; the one above it stands for NaN. */
export const TOP_LEVEL = 0xfffe;

/** Values in single precision, or in 16 bits: then level 0 is the low end of the range, and `TOP_LEVEL` the high one. */
export interface Levels {
  readonly range: Interval;
  readonly levels: Uint16Array | Float32Array;
}

/** What is drawn of a mesh: triangles, or for an interval its points from left to right. */
export interface SurfacePacket {
  readonly kind: 'surface';
  readonly id: string;
  /** The coordinates of each point; 1 for an interval. */
  readonly dimension: number;
  readonly yDown?: boolean;
  /** The middle of the box around the mesh, and half its diagonal. */
  readonly centre: readonly number[];
  readonly scale: number;
  /** From where the points are counted. */
  readonly origin: readonly number[];
  readonly points: Float32Array;
  readonly triangles: Uint16Array | Int32Array;
  /** For a solid, how many triangles are its outside. The others lie in the planes through the centre. */
  readonly outside?: number;
  /** Whether each cell is four triangles, of which the first three start at its corners. */
  readonly quartered?: boolean;
  /** For each triangle, a bit for each colour of the decomposition that covers it. */
  readonly colours?: Uint8Array;
  /** Whether there are fewer triangles than the mesh has to show. */
  readonly thinned?: boolean;
}

export interface PackedField {
  readonly name: string;
  readonly location: 'vertex' | 'cell';
  /** Of the values, or of a vector's length, on the whole mesh. */
  readonly range: Interval;
  readonly components: readonly Levels[];
}

export interface FramePacket {
  readonly kind: 'frame';
  readonly surface: string;
  readonly time?: number;
  readonly fields: readonly PackedField[];
  /** An overlay is the name of one of the fields, or a field of its own. */
  readonly flow?: string | PackedField;
  readonly displacement?: { readonly field: string | PackedField; readonly magnification: number };
  readonly contour?: { readonly field: string | PackedField; readonly level: number };
  readonly disks?: readonly Disk[];
}

/** The first column is the time. */
export interface History {
  readonly names: readonly string[];
  readonly rows: readonly (readonly (number | null)[])[];
}

/** What only a live run has. */
export interface Controls {
  readonly parameters: readonly (readonly [name: string, value: number])[];
  /** The fields that the brush can paint, or why there are none. */
  readonly brush: readonly string[] | string;
  readonly file: string;
  readonly saved: boolean;
}

/** All about a run but its fields. It comes last. */
export interface RunPacket {
  readonly kind: 'run';
  readonly title: string;
  readonly status: 'finished' | 'running' | 'paused' | 'failed' | 'interrupted';
  readonly error?: string;
  readonly warnings: readonly string[];
  readonly facts: readonly (readonly [label: string, text: string])[];
  /** The text of the model. */
  readonly model: string;
  readonly history: History;
  /** The ends of the colour bar that the model gives. */
  readonly ranges: readonly (readonly [field: string, range: Interval])[];
  /** Above 1 if only every so many frames are shown. */
  readonly stride?: number;
  readonly controls?: Controls;
}

/** Opens each answer of the server. The page sends the cursor back, to be told only what is new. */
export interface CursorPacket {
  readonly kind: 'cursor';
  readonly cursor: string;
  /** Whether the frames so far are void. */
  readonly afresh: boolean;
}

export type Packet = SurfacePacket | FramePacket | RunPacket | CursorPacket;

const ARRAYS = { Uint8Array, Uint16Array, Int32Array, Float32Array };

function bytesOf(base64: string): ArrayBuffer {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

export function parsePackets(text: string): Packet[] {
  const lines = text.split('\n');
  const packets: Packet[] = [];
  let next = 0;
  const revive = (_: string, value: { array?: keyof typeof ARRAYS } | null): unknown =>
    value?.array ? new ARRAYS[value.array](bytesOf(lines[next++])) : value;
  while (next < lines.length) {
    const line = lines[next++];
    if (line) packets.push(JSON.parse(line, revive));
  }
  return packets;
}

export function unpack({ range: [low, high], levels }: Levels): Float64Array {
  if (levels instanceof Float32Array) return new Float64Array(levels);
  const values = new Float64Array(levels.length);
  const step = high / TOP_LEVEL - low / TOP_LEVEL;
  for (let i = 0; i < levels.length; i++) values[i] = levels[i] > TOP_LEVEL ? Number.NaN : low + step * levels[i];
  return values;
}
