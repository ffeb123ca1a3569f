import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { paintBar, ticksOf } from "../drawing/colour-bar";
import type { Look } from "../types";

export function ColourBar({ look }: { look: Look }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    if (canvas.current) paintBar(canvas.current, look);
  }, [look]);
  return (
    <div class="colour-bar">
      <span class="quantity">
        {look.label}
        {look.isLog && look.isSigned && ", magnitude"}
      </span>
      <div class="scale">
        <canvas ref={canvas} />
        <div class="ticks">
          {ticksOf(look).map(({ place, text }) => (
            <span key={place}>{text}</span>
          ))}
        </div>
      </div>
    </div>
  );
}
