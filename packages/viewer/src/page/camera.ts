import type { SurfacePacket } from '@partita/io/portable';

/** The room that the toolbar and the colour bar need, in CSS pixels. */
const MARGIN = { side: 20, top: 64, bottom: 84 };
const ZOOMS = [0.2, 1e5];

/** A parallel projection from a surface's points to the screen, as in the pictures that a run writes. */
export class Camera {
  private azimuth = 0;
  private elevation = 0;
  private zoom = 1;
  /** In units of the surface. */
  private pan = [0, 0];
  /** Half the width and height of what is to fit. */
  private reach = [1, 1];
  private shape: Pick<SurfacePacket, 'dimension' | 'yDown'> = { dimension: 2 };

  constructor(private readonly screen: HTMLElement) {}

  get orbits(): boolean {
    return this.shape.dimension === 3;
  }

  /** CSS pixels for each unit of the surface. */
  get magnification(): number {
    const { clientWidth, clientHeight } = this.screen;
    const room = [clientWidth - 2 * MARGIN.side, clientHeight - MARGIN.top - MARGIN.bottom];
    return (this.zoom * Math.max(1, Math.min(room[0] / this.reach[0], room[1] / this.reach[1]))) / 2;
  }

  /** Looks from the usual side, so that all of the given sets of points show. */
  fit(shape: SurfacePacket, ...sets: Float32Array[]): void {
    Object.assign(this, { shape, azimuth: 0.6, elevation: 0.45, zoom: 1 });
    const ends = this.axes()
      .slice(0, 2)
      .map(([x, y, z]) => {
        let [low, high] = [Infinity, -Infinity];
        for (const points of sets) {
          for (let at = 0; at < points.length; at += 3) {
            const seen = x * points[at] + y * points[at + 1] + z * points[at + 2];
            low = Math.min(low, seen);
            high = Math.max(high, seen);
          }
        }
        return [low, high];
      });
    this.pan = ends.map(([low, high]) => -(low + high) / 2);
    this.reach = ends.map(([low, high]) => (high - low) / 2);
  }

  move(right: number, down: number): void {
    this.pan = [this.pan[0] + right / this.magnification, this.pan[1] + down / this.magnification];
  }

  turn(right: number, down: number): void {
    this.azimuth -= right / 150;
    this.elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.elevation + down / 150));
  }

  /** The point under (x, y) stays there. */
  zoomAt(x: number, y: number, factor: number): void {
    const zoom = Math.max(ZOOMS[0], Math.min(ZOOMS[1], this.zoom * factor));
    const change = 1 - zoom / this.zoom;
    const [middleX, middleY] = this.middle();
    this.zoom = zoom;
    this.move(change * (x - middleX), change * (y - middleY));
  }

  /** Three rows, which turn (x, y, z, 1) into CSS pixels to the right and down, and into depth. */
  rows(): number[][] {
    const { magnification } = this;
    const [right, down, away] = this.axes();
    const onScreen = (axis: number[], k: number): number[] => [
      ...axis.map((x) => x * magnification),
      this.middle()[k] + this.pan[k] * magnification,
    ];
    return [onScreen(right, 0), onScreen(down, 1), [...away, 0]];
  }

  project(points: Float32Array): Float64Array {
    const seen = new Float64Array(points.length);
    for (const [k, [x, y, z, shift]] of this.rows().entries()) {
      for (let at = 0; at < points.length; at += 3) {
        seen[at + k] = x * points[at] + y * points[at + 1] + z * points[at + 2] + shift;
      }
    }
    return seen;
  }

  private middle(): number[] {
    return [this.screen.clientWidth / 2, (this.screen.clientHeight + MARGIN.top - MARGIN.bottom) / 2];
  }

  private axes(): number[][] {
    const { azimuth, elevation } = this;
    const [sinA, cosA, sinE, cosE] = [Math.sin(azimuth), Math.cos(azimuth), Math.sin(elevation), Math.cos(elevation)];
    return this.orbits
      ? [
          [cosA, sinA, 0],
          [sinA * sinE, -cosA * sinE, -cosE],
          [-sinA * cosE, cosA * cosE, -sinE],
        ]
      : [
          [1, 0, 0],
          [0, this.shape.yDown ? 1 : -1, 0],
          [0, 0, 1],
        ];
  }
}
