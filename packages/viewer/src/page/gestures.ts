import type { Camera } from './camera.ts';

interface Handlers {
  moved(): void;
  /** Without a place, the pointer has left. */
  hover(place?: readonly [number, number]): void;
  /** Gives whether the stroke was taken; if not, it moves the camera. */
  stroke(x: number, y: number, goesOn: boolean): boolean;
}

/** Dragging pans a plane and turns a body; with Shift, another button or two fingers it pans. Wheel and pinch zoom. */
export function followGestures(screen: HTMLElement, camera: Camera, { moved, hover, stroke }: Handlers): void {
  const held = new Map<number, readonly [number, number]>();
  const isPlain = (event: PointerEvent): boolean => held.size === 1 && event.buttons === 1 && !event.shiftKey;
  screen.onpointerdown = (event) => {
    screen.setPointerCapture(event.pointerId);
    held.set(event.pointerId, [event.offsetX, event.offsetY]);
    if (isPlain(event)) stroke(event.offsetX, event.offsetY, false);
    hover([event.offsetX, event.offsetY]);
  };
  screen.onpointermove = (event) => {
    const { pointerId, offsetX: x, offsetY: y } = event;
    const before = held.get(pointerId);
    if (before) held.set(pointerId, [x, y]);
    if (!before || (isPlain(event) && stroke(x, y, true))) return hover([x, y]);
    const [right, down] = [x - before[0], y - before[1]];
    const other = [...held].find(([id]) => id !== pointerId)?.[1];
    if (other) {
      const gap = ([fromX, fromY]: readonly number[]): number => Math.hypot(fromX - other[0], fromY - other[1]) || 1;
      camera.move(right / 2, down / 2);
      camera.zoomAt((x + other[0]) / 2, (y + other[1]) / 2, gap([x, y]) / gap(before));
    } else if (camera.orbits && isPlain(event)) camera.turn(right, down);
    else camera.move(right, down);
    hover();
    moved();
  };
  screen.onpointerup = screen.onpointercancel = ({ pointerId }) => held.delete(pointerId);
  screen.onpointerleave = ({ pointerType }) => pointerType === 'touch' || hover();
  screen.oncontextmenu = (event) => event.preventDefault();
  const zoom = (event: WheelEvent): void => {
    event.preventDefault();
    camera.zoomAt(event.offsetX, event.offsetY, Math.exp(-event.deltaY / (event.deltaMode === 0 ? 500 : 15)));
    moved();
  };
  screen.addEventListener('wheel', zoom, { passive: false });
}
