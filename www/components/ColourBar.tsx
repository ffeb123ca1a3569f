import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { coloursOf, ticksOf } from "../drawing/colour-bar";
import type { Look } from "../types";

/** Numbers that are closer than this many lines' heights read as one. */
const LEAST_GAP = 0.5;

function isCrowded(labels: DOMRect[]): boolean {
  return labels.slice(1).some((next, index) => {
    const { right, top, height } = labels[index] ?? next;
    return next.left < right + LEAST_GAP * height && next.bottom > top;
  });
}

export function ColourBar({ look }: { look: Look }): JSX.Element {
  const colours = useMemo(() => coloursOf(look).join(), [look]);
  const [ticks, bar, [stride, setStride]] = [ticksOf(look), useRef<HTMLDivElement>(null), useState(1)];
  // Every second or third tick keeps its number where all would not fit, counting from zero if that is one.
  const zero = look.ticks.findIndex(([value]) => value === 0);
  const isNumbered = (index: number, every: number): boolean => (index - Math.max(0, zero)) % every === 0;
  useLayoutEffect(() => {
    const element = bar.current;
    if (!element) return;
    const thin = (): void => {
      const labels = [...element.children].map((label) => label.getBoundingClientRect());
      let every = 1;
      while (isCrowded(labels.filter((_, index) => isNumbered(index, every)))) every++;
      setStride(every);
    };
    const resizing = new ResizeObserver(thin);
    resizing.observe(element);
    return () => resizing.disconnect();
  }, [JSON.stringify(ticks)]);
  return (
    <div class="colour-bar" style={{ "--colours": colours }}>
      <span class="quantity">
        {look.label}
        {look.isLog && look.isSigned && ", magnitude"}
      </span>
      <div class="ticks" ref={bar}>
        {ticks.map(({ place, text }, index) => (
          <span key={place} class={isNumbered(index, stride) ? "" : "unnumbered"} style={{ "--place": place }}>
            {text}
          </span>
        ))}
      </div>
    </div>
  );
}
