import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { grainOf, short, toGrain } from "../format";
import type { Point, Scene } from "../messages";
import { isEmbed, lab, panels, run, scene, setting } from "../state/store";
import { BRUSHES, beginDrag, type Drag, fromPlane, planeOf, tool, toPlane, zoomBy } from "../state/tools";
import { inTurn } from "../state/turns";
import type { Look } from "../types";
import { Gestures, placeOf, swipesScroll } from "./gestures";

const ARROWS: Record<string, Point> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEY_STRIDE = 0.05;
const HELP =
  "Arrow keys move the probe. Enter uses the tool there, and Shift with an arrow drags it. Plus and minus zoom.";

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

/** The value at a place. It is shown with the place that it was read at, and only in the scene that it was read in. */
function Probe({ index, look, place }: { index: number; look: Look; place: Point }): JSX.Element | null {
  const reading = useSignal<{ at: Point; value: number | undefined; scene: Scene | null } | null>(null);
  const frame = panels.value[index];
  useEffect(() => {
    const [at, asked] = [toPlane(look, place), scene.peek()];
    inTurn(reading, async () => {
      const answer = await lab.probe(index, at);
      if (answer) reading.value = { at, value: answer.value, scene: asked };
    });
  }, [place, frame, index, look, reading]);
  if (reading.value?.scene !== scene.value) return null;
  const { at, value } = reading.value;
  const { factor = 1, name = "" } = scene.value?.case.units.length ?? {};
  const grain = grainOf(look.side * factor);
  const where = at
    .map((own) => toGrain(own * factor, grain))
    .map((own) => short(own, Math.max(3, Math.ceil(Math.log10(Math.abs(own) / grain)) - 1)));
  return (
    <p class="badge probe">
      ({where.join(", ")}){name && ` ${name},`}{" "}
      {value === undefined ? "no fluid" : `${look.symbol} = ${short(value, digitsFor(look))} ${look.unit}`.trim()}
    </p>
  );
}

/** Enough to tell one colour from the next, on a range that is narrow beside its values. */
function digitsFor({ low, high }: Look): number {
  return Math.min(8, Math.max(3, Math.round(Math.log10(Math.max(-low, high) / (high - low))) + 3));
}

/** The layer over a picture that takes the pointer and the keyboard, and shows the probe. */
export function Touch({ index, look }: { index: number; look: Look }): JSX.Element {
  const [cursor, gestures] = [useSignal<Point | null>(null), useMemo(() => new Gestures(), [])];
  const line = useRef<Drag | null>(null);
  const hide = (): void => {
    [cursor.value, line.current] = [null, null];
  };
  // A finger's probe stays where it lifted, for as long as the run does.
  const isOfFinger = useRef(false);
  useEffect(() => run.subscribe(() => isOfFinger.current && hide()), []);

  const follow = (event: PointerEvent): void => {
    [cursor.value, isOfFinger.current] = [placeOf(event), event.pointerType === "touch"];
  };
  const onPointerDown = (event: PointerEvent): void => {
    if (event.button > 1) return;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    follow(event);
    gestures.down(event, look);
  };
  const onPointerMove = (event: PointerEvent): void => {
    follow(event);
    gestures.move(event, look);
  };
  const onPointerCancel = (event: PointerEvent): void => {
    gestures.cancel(event);
    hide();
  };
  const onTouchMove = (event: TouchEvent): void => {
    if (event.cancelable && gestures.claims(event)) event.preventDefault();
  };
  const onWheel = (event: WheelEvent): void => {
    // An embed must not trap the scrolling of the page around it.
    if (isEmbed.value && !event.ctrlKey) return;
    event.preventDefault();
    gestures.wheel(event, look);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const [from, arrow] = [cursor.value ?? ([0.5, 0.5] as Point), ARROWS[event.key]];
    if (arrow) {
      const within = (axis: 0 | 1): number => Math.min(1, Math.max(0, from[axis] + KEY_STRIDE * arrow[axis]));
      cursor.value = [within(0), within(1)];
      const isLine = tool.value === "cut";
      line.current = event.shiftKey ? (isLine && line.current) || beginDrag(tool.value, look, from) : null;
      line.current?.to(cursor.value);
      line.current?.end();
    } else if (event.key === "Enter") {
      const drag = beginDrag(tool.value, look, from);
      // A stir needs a direction, and takes that to the right.
      if (tool.value === "stir") drag.to([from[0] + KEY_STRIDE, from[1]]);
      drag.end();
    } else if (["+", "=", "-"].includes(event.key)) zoomBy(event.key === "-" ? 1 / 1.5 : 1.5, from);
    else return;
    event.preventDefault();
  };

  const place = cursor.value;
  return (
    <div
      class={`touch tool-${tool.value} ${swipesScroll() ? "scrolls" : ""}`}
      role="application"
      aria-label={`${look.label}. ${HELP}`}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: an application takes the keyboard
      tabIndex={0}
      {...{ onPointerDown, onPointerMove, onPointerCancel, onTouchMove, onWheel, onKeyDown }}
      onPointerUp={(event) => gestures.up(event, look)}
      onPointerLeave={({ pointerType }) => pointerType !== "touch" && hide()}
      onContextMenu={(event) => isOfFinger.current && event.preventDefault()}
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
      {place && <Probe {...{ index, look, place }} />}
      <p class="badge keys" aria-hidden="true">
        {HELP}
      </p>
    </div>
  );
}
