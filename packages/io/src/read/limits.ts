import { formatNumber, InputError } from '@partita/diagnostics';

const MEGABYTE = 2 ** 20;

/** What the readers accept; docs/files.md states the same figures. */
export const LIMITS = {
  textBytes: 16 * MEGABYTE,
  outlineBytes: 32 * MEGABYTE,
  meshBytes: 500 * MEGABYTE,
  /** Of one compressed array, unpacked. */
  arrayBytes: 1024 * MEGABYTE,
  nesting: 100,
  xmlElements: 200_000,
  /** Of an SVG drawing, with every copy counted. */
  drawnElements: 50_000,
  attributeNumbers: 1_000_000,
  outlinePoints: 500_000,
  pixels: 25_000_000,
  polygonCorners: 2000,
  /** Squared volumes must neither overflow nor vanish. */
  coordinate: 1e30,
} as const;

export function checkSize(bytes: number, limit: number, kind = 'such a file'): void {
  if (bytes <= limit) return;
  const [size, most] = [bytes, limit].map((count) => formatNumber(count / MEGABYTE));
  throw new InputError(`the file holds ${size} MB, but the limit for ${kind} is ${most} MB`);
}

/** Refuses more than `limit` of `things`, such as "points in the outline". */
export function checkCount(count: number, limit: number, things: string): void {
  if (count > limit)
    throw new InputError(`there are more than ${limit.toLocaleString('en')} ${things}, which is the limit`);
}

export function checkCoordinate(value: number): void {
  if (Math.abs(value) <= LIMITS.coordinate) return;
  throw new InputError(`a coordinate is ${value}; it must be a number between -1e30 and 1e30`);
}
