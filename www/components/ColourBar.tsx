import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { coloursOf, ticksOf } from "../drawing/colour-bar";
import type { Look } from "../types";

export function ColourBar({ look }: { look: Look }): JSX.Element {
  const colours = useMemo(() => coloursOf(look).join(), [look]);
  const ticks = ticksOf(look);
  const longest = Math.max(0, ...ticks.map(({ text }) => text.length));
  return (
    <div class="colour-bar" style={{ "--colours": colours }}>
      <span class="quantity">
        {look.label}
        {look.isLog && look.isSigned && ", magnitude"}
      </span>
      <div class={`ticks ${ticks.length * (longest + 2) > 30 ? "crowded" : ""}`}>
        {ticks.map(({ place, text }) => (
          <span key={place} style={{ "--place": place }}>
            {text}
          </span>
        ))}
      </div>
    </div>
  );
}
