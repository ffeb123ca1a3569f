import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { short } from "../format";
import type { Point } from "../messages";
import { attempt } from "../state/actions";
import { isEmbed, lab, panels, scene, setting } from "../state/store";
import { BRUSHES, beginDrag, fromPlane, planeOf, tool, toPlane, zoomBy } from "../state/tools";
import type { Look } from "../types";

const ARROWS: Record<string, Point> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEY_STRIDE = 0.05;
const HELP =
  "Arrow keys move the probe. Enter uses the tool there, and Shift with an arrow drags it. Plus and minus zoom.";

function placeOf(event: MouseEvent): Point {
  const box = (event.currentTarget as Element).getBoundingClientRect();
  return [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
}

function CutLine({ look }: { look: Look }): JSX.Element | null {
  const [x0, y0, x1, y1] = planeOf(setting("cut"));
  if (x0 === undefined || y0 === undefined || x1 === undefined || y1 === undefined) return null;
  const [from, to] = [fromPlane(look, [x0, y0]), fromPlane(look, [x1, y1])];
  return (
    <g class="cut">
      <line x1={from[0]} y1={from[1]} x2={to[0]} y2={to[1]} />
      <circle cx={from[0]} cy={from[1]} r={0.008} />
    </g>
  );
}

/** The layer over a picture that takes the pointer and the keyboard, and shows the probe. */
export function Touch({ index, look }: { index: number; look: Look }): JSX.Element {
  const [cursor, value] = [useSignal<Point | null>(null), useSignal<number | undefined>(undefined)];
  const drag = useRef<((place: Point) => void) | null>(null);
  const fingers = useRef(new Map<number, Point>());
  const isProbing = useRef(false);

  const [place, frame] = [cursor.value, panels.value[index]];
  useEffect(() => {
    if (!place || !frame || isProbing.current) return;
    isProbing.current = true;
    const probe = async (): Promise<void> => {
      try {
        value.value = await lab.probe(index, toPlane(look, place));
      } finally {
        isProbing.current = false;
      }
    };
    attempt(probe());
  }, [place, frame, index, look, value]);

  const onPointerDown = (event: PointerEvent): void => {
    if (event.button > 1) return;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    fingers.current.set(event.pointerId, placeOf(event));
    cursor.value = placeOf(event);
    const using = event.button === 1 || event.shiftKey ? "move" : tool.value;
    drag.current = fingers.current.size === 1 ? beginDrag(using, look, placeOf(event)) : null;
  };
  const onPointerMove = (event: PointerEvent): void => {
    const [here, before] = [placeOf(event), fingers.current.get(event.pointerId)];
    const other = [...fingers.current].find(([id]) => id !== event.pointerId)?.[1];
    cursor.value = here;
    drag.current?.(here);
    if (!before || !other) return;
    const apart = ([x, y]: Point): number => Math.max(0.01, Math.hypot(x - other[0], y - other[1]));
    if (Math.abs(apart(here) / apart(before) - 1) < 0.04) return;
    fingers.current.set(event.pointerId, here);
    zoomBy(look, apart(here) / apart(before), other);
  };
  const onPointerEnd = (event: PointerEvent): void => {
    fingers.current.delete(event.pointerId);
    drag.current = null;
  };
  const onWheel = (event: WheelEvent): void => {
    // An embed must not trap the scrolling of the page around it.
    if (isEmbed.value && !event.ctrlKey) return;
    event.preventDefault();
    zoomBy(look, event.deltaY < 0 ? 1.2 : 1 / 1.2, placeOf(event));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const [from, arrow] = [cursor.value ?? ([0.5, 0.5] as Point), ARROWS[event.key]];
    if (arrow) {
      const within = (axis: 0 | 1): number => Math.min(1, Math.max(0, from[axis] + KEY_STRIDE * arrow[axis]));
      cursor.value = [within(0), within(1)];
      const isLine = tool.value === "cut";
      drag.current = event.shiftKey ? (isLine && drag.current) || beginDrag(tool.value, look, from) : null;
      drag.current?.(cursor.value);
    } else if (event.key === "Enter") beginDrag(tool.value, look, from);
    else if (["+", "=", "-"].includes(event.key)) zoomBy(look, event.key === "-" ? 1 / 1.5 : 1.5, from);
    else return;
    event.preventDefault();
  };
  const hide = (): void => {
    [cursor.value, drag.current] = [null, null];
  };

  const [x, y] = place ? toPlane(look, place) : [0, 0];
  const { factor: length = 1, name = "" } = scene.value?.case.units.length ?? {};
  return (
    <div
      class={`touch tool-${tool.value}`}
      role="application"
      aria-label={`${look.label}. ${HELP}`}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: an application takes the keyboard
      tabIndex={0}
      {...{ onPointerDown, onPointerMove, onWheel, onKeyDown }}
      onPointerUp={onPointerEnd}
      onPointerCancel={onPointerEnd}
      onPointerLeave={hide}
      onBlur={hide}
    >
      <svg viewBox="0 0 1 1" aria-hidden="true">
        <CutLine look={look} />
        {place && (
          <circle
            class="cursor"
            cx={place[0]}
            cy={place[1]}
            r={BRUSHES.includes(tool.value) ? look.brushRadius / look.side : 0.01}
          />
        )}
      </svg>
      {place && (
        <p class="badge probe">
          ({short(x * length)}, {short(y * length)}){name && ` ${name},`}{" "}
          {value.value === undefined ? "no fluid" : `${look.symbol} = ${short(value.value)} ${look.unit}`.trim()}
        </p>
      )}
    </div>
  );
}
