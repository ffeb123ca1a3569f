import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type uPlot from "uplot";
import { library } from "../drawing/charts";
import type { ChartProps } from "../drawing/curves";
import { presentation } from "../state/store";
import { theme } from "../state/theme";

export function Chart(props: ChartProps): JSX.Element {
  const [host, plot, latest] = [useRef<HTMLDivElement>(null), useRef<uPlot>(null), useRef(props)];
  latest.current = props;
  const drawing = library.value;
  const { curves, xLabel, yLabel, isLog } = props;
  const shape = JSON.stringify([
    theme.value,
    presentation.value,
    xLabel,
    yLabel,
    isLog,
    props.isLogX,
    curves.map(({ label, colour, style }) => [label, colour, style]),
  ]);
  // `shape` stands for all that uPlot fixes when it is made.
  useLayoutEffect(() => {
    const element = host.current;
    if (!element || !drawing) return;
    const made = drawing.createPlot(() => latest.current, element);
    const resizing = new ResizeObserver(() =>
      made.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    resizing.observe(element);
    plot.current = made;
    return () => {
      resizing.disconnect();
      made.destroy();
    };
  }, [shape, drawing]);
  useLayoutEffect(() => {
    if (drawing) plot.current?.setData(drawing.dataOf(props));
  }, [props, plot, drawing]);
  return (
    <div class="chart">
      <div
        class="canvas"
        ref={host}
        role="img"
        aria-label={`Plot of ${curves.map(({ label }) => label).join(", ")} against ${xLabel || "position"}`}
      />
      <ul class="legend">
        {curves.map(({ label, colour, style }) => (
          <li key={label}>
            <i class={`swatch series-${colour} ${style ?? ""}`} /> {label}
          </li>
        ))}
      </ul>
    </div>
  );
}
