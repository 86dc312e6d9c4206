// What is drawn over the field with a pen: arrows, particles, the scale and the axes.
import { type FramePacket, type PackedField, roundNumber, typeset } from '@partita/io/portable';
import type { Camera } from './camera.ts';
import { Geometry } from './geometry.ts';
import { INK, SOFT_INK } from './palette.ts';
import type { Picture } from './renderer.ts';

const ARROW_SPACING = 30;
const CENTROID = [1 / 3, 1 / 3, 1 / 3];

type Pen = CanvasRenderingContext2D;

/** For each square of the screen, a triangle near its middle and the front, with its place. */
function arrowSites({ geometry, layers }: Picture, seen: Float64Array, { canvas }: Pen) {
  const { triangles } = geometry;
  const sites = new Map<number, { triangle: number; x: number; y: number; cost: number }>();
  const mean = (at: number, k: number): number =>
    (seen[3 * triangles[at] + k] + seen[3 * triangles[at + 1] + k] + seen[3 * triangles[at + 2] + k]) / 3;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  for (let at = 0; at < triangles.length; at += 3) {
    const [x, y] = [mean(at, 0), mean(at, 1)];
    if (x < 0 || y < 0 || x > width || y > height) continue;
    const [column, row] = [x / ARROW_SPACING, y / ARROW_SPACING];
    const key = Math.floor(column) + 4096 * Math.floor(row);
    const cost = Math.hypot((column % 1) - 0.5, (row % 1) - 0.5) + 4 * mean(at, 2);
    if (cost < (sites.get(key)?.cost ?? Infinity) && geometry.shows(at / 3, CENTROID, layers.has('Cut'))) {
      sites.set(key, { triangle: at / 3, x, y, cost });
    }
  }
  return sites.values();
}

export function drawArrows(pen: Pen, picture: Picture, camera: Camera, flow: PackedField): void {
  const vectors = Geometry.vectors(flow);
  const rows = camera.rows();
  pen.beginPath();
  for (const { triangle, x, y } of arrowSites(picture, camera.project(picture.places), pen)) {
    const sites =
      flow.location === 'cell' ? [triangle] : [...picture.geometry.triangles.subarray(3 * triangle, 3 * triangle + 3)];
    const vector = [0, 1, 2].map((k) => sites.reduce((sum, site) => sum + vectors[3 * site + k], 0) / sites.length);
    const speed = Math.hypot(...vector);
    // By the root of the speed, so that slow eddies show beside a fast stream.
    const half = (0.45 * ARROW_SPACING * Math.sqrt(speed / flow.range[1])) / speed / camera.magnification;
    const [dx, dy] = rows.map((row) => half * (row[0] * vector[0] + row[1] * vector[1] + row[2] * vector[2]));
    if (!(Math.hypot(dx, dy) > 0.8)) continue;
    pen.moveTo(x - dx, y - dy);
    pen.lineTo(x + dx, y + dy);
    pen.moveTo(x + 0.45 * dx - 0.3 * dy, y + 0.45 * dy + 0.3 * dx);
    pen.lineTo(x + dx, y + dy);
    pen.lineTo(x + 0.45 * dx + 0.3 * dy, y + 0.45 * dy - 0.3 * dx);
  }
  Object.assign(pen, { strokeStyle: '#0006', lineWidth: 2.8 }).stroke();
  Object.assign(pen, { strokeStyle: '#fff', lineWidth: 1.1 }).stroke();
}

export function drawDisks(pen: Pen, { surface }: Geometry, camera: Camera, { disks = [] }: FramePacket): void {
  Object.assign(pen, { fillStyle: INK, strokeStyle: '#10141d', lineWidth: 1.2 });
  for (const { centre, radius, angle } of disks) {
    const mark = [centre[0] + radius * Math.cos(angle), centre[1] + radius * Math.sin(angle)];
    const local = [centre, mark].flatMap((point) => [
      ...point.map((x, k) => (x - surface.centre[k]) / surface.scale),
      0,
    ]);
    const [x, y, , markX, markY] = camera.project(Float32Array.from(local));
    pen.beginPath();
    pen.arc(x, y, Math.hypot(markX - x, markY - y), 0, 2 * Math.PI);
    pen.fill();
    pen.moveTo(x, y);
    pen.lineTo(markX, markY);
    pen.stroke();
  }
}

/** A bar of a round length for a plane, and the directions of the axes for a view in space. */
export function drawBearings(pen: Pen, { surface }: Geometry, camera: Camera): void {
  const { clientWidth, clientHeight } = pen.canvas;
  const bottom = clientHeight - (clientWidth < 640 ? 92 : 26);
  Object.assign(pen, { strokeStyle: SOFT_INK, fillStyle: SOFT_INK, lineWidth: 1, textAlign: 'center' });
  pen.beginPath();
  if (camera.orbits) {
    const [right, down] = camera.rows().map((row) => row.map((x) => x / camera.magnification));
    for (const [k, name] of ['x', 'y', 'z'].entries()) {
      pen.moveTo(42, bottom - 14);
      pen.lineTo(42 + 20 * right[k], bottom - 14 + 20 * down[k]);
      pen.fillText(name, 42 + 28 * right[k], bottom - 10 + 28 * down[k]);
    }
  } else {
    const pixels = camera.magnification / surface.scale;
    const length = roundNumber(Math.min(64, clientWidth / 9) / pixels);
    const end = 20.5 + Math.round(length * pixels);
    for (const [x, y] of [
      [20.5, -4],
      [20.5, 0.5],
      [end, 0.5],
      [end, -4],
    ])
      pen.lineTo(x, bottom + y);
    pen.fillText(typeset(length), (20 + end) / 2, bottom - 7);
  }
  pen.stroke();
}
