/** Makes drags, taps and pinches of a picture's pointer events. Places are fractions of its side. */

import type { Point } from "../messages";
import { chosenTool, isFramed, presentation } from "../state/store";
import { beginDrag, beginZoom, type Drag, tool } from "../state/tools";
import type { Look } from "../types";

/** A finger has begun to drag once it has moved this many pixels. */
const SLOP = 10;
/** One that rests this long first may drag in any direction, or lift having only read the probe. */
const HOLD_MS = 350;
/** A turn of the wheel is over after this long, and zooms by a factor of e for this many pixels. */
const WHEEL_REST_MS = 500;
const PIXELS_PER_FOLD = 550;
const PIXELS_PER_LINE = 33;

export function placeOf(event: MouseEvent): Point {
  const box = (event.currentTarget as Element).getBoundingClientRect();
  return [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
}

/** Whether a swipe up or down is left to scroll the page. It is, until the visitor shows that they mean to draw. */
export function swipesScroll(): boolean {
  return !presentation.value && (isFramed || chosenTool.value === null);
}

export class Gestures {
  #fingers = new Map<number, Point>();
  /** A lone finger that has not yet shown what it is doing. */
  #waiting: { place: Point; x: number; y: number; since: number } | null = null;
  #drag: Drag | null = null;
  #pinch: (() => void) | null = null;
  #wheel: { zoom: ReturnType<typeof beginZoom>; factor: number; place: Point; at: number } | null = null;

  #isHeld({ timeStamp }: Event): boolean {
    return this.#waiting !== null && timeStamp - this.#waiting.since > HOLD_MS;
  }

  /** Whether the browser must be kept from scrolling with these fingers. */
  claims(event: TouchEvent): boolean {
    return event.touches.length > 1 || this.#drag !== null || this.#isHeld(event);
  }

  #spread(): { apart: number; middle: Point } {
    const [[x0, y0] = [0, 0], [x1, y1] = [0, 0]] = this.#fingers.values();
    return { apart: Math.max(0.02, Math.hypot(x1 - x0, y1 - y0)), middle: [(x0 + x1) / 2, (y0 + y1) / 2] };
  }

  down(event: PointerEvent, look: Look): void {
    const place = placeOf(event);
    if (event.pointerType !== "touch") {
      this.#drag = beginDrag(event.button === 1 || event.shiftKey ? "move" : tool.value, look, place);
      return;
    }
    this.#fingers.set(event.pointerId, place);
    this.#drag?.cancel();
    [this.#waiting, this.#drag, this.#pinch] = [null, null, null];
    if (this.#fingers.size === 1) this.#waiting = { place, x: event.clientX, y: event.clientY, since: event.timeStamp };
    if (this.#fingers.size !== 2) return;
    const first = this.#spread();
    const zoom = beginZoom(look, first.middle);
    this.#pinch = () => zoom(this.#spread().apart / first.apart, this.#spread().middle);
  }

  move(event: PointerEvent, look: Look): void {
    if (this.#fingers.has(event.pointerId)) this.#fingers.set(event.pointerId, placeOf(event));
    if (this.#waiting) {
      const [across, down] = [event.clientX - this.#waiting.x, event.clientY - this.#waiting.y];
      if (Math.hypot(across, down) < SLOP) return;
      const scrolls = swipesScroll() && Math.abs(down) > Math.abs(across) && !this.#isHeld(event);
      [this.#drag, this.#waiting] = [scrolls ? null : beginDrag(tool.value, look, this.#waiting.place), null];
    }
    this.#pinch?.();
    this.#drag?.to(placeOf(event));
  }

  up(event: PointerEvent, look: Look): void {
    if (this.#waiting && !this.#isHeld(event)) beginDrag(tool.value, look, this.#waiting.place);
    this.#drag?.end();
    this.#forget(event);
  }

  /** The browser has taken the finger, to scroll with it. */
  cancel(event: PointerEvent): void {
    this.#drag?.cancel();
    this.#forget(event);
  }

  #forget({ pointerId }: PointerEvent): void {
    this.#fingers.delete(pointerId);
    [this.#waiting, this.#drag, this.#pinch] = [null, null, null];
  }

  wheel(event: WheelEvent, look: Look): void {
    const [place, at] = [placeOf(event), event.timeStamp];
    if (!this.#wheel || at - this.#wheel.at > WHEEL_REST_MS)
      this.#wheel = { zoom: beginZoom(look, place), factor: 1, place, at };
    // A trackpad's pinch comes as a wheel with Ctrl, in much smaller strides.
    const pixels =
      event.deltaY * (event.deltaMode ? PIXELS_PER_LINE : 1) * (event.ctrlKey && Math.abs(event.deltaY) < 50 ? 5 : 1);
    Object.assign(this.#wheel, { at, factor: this.#wheel.factor * Math.exp(-pixels / PIXELS_PER_FOLD) });
    this.#wheel.zoom(this.#wheel.factor, this.#wheel.place);
  }
}
