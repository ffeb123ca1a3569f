import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Check } from "../checkbox";
import type { Curve } from "../drawing/curves";
import { COLOURS, type Plot, plotsFor } from "../drawing/plots";
import { short, withUnit } from "../format";
import { change } from "../state/actions";
import { control, features, histories, isPlaying, panels, run, scene, setting, unitOf } from "../state/store";
import { attempt } from "../state/turns";
import { Chart } from "./Chart";

const REDRAW_MS = 120;

/** One run's energy with the exponential that fits it, and with linear theory if the problem gives that. */
function growthCurves(plot: Plot, rows: number[][]): Curve[] {
  const [[energy], growth] = [curvesOf(plot, [rows]), panels.peek()[0]?.growth];
  if (!energy || !growth) return energy ? [energy] : [];
  const { fit, theory } = growth;
  const from = Number(setting("average_from")) / (scene.value?.case.timeFactor ?? 1);
  const first = unitOf(growth.energy).factor * Math.exp(fit.intercept + fit.rate * from);
  const line = (rate: number): Curve["y"] =>
    rows.map(([time = 0]) => (time >= from ? first * Math.exp(rate * (time - from)) : null));
  const fitted: Curve = { label: "fit", x: energy.x, y: line(fit.rate), colour: 4, style: "dashed" };
  // An energy grows at twice the rate of its amplitude.
  return [
    energy,
    fitted,
    ...(theory === null ? [] : [{ label: "linear theory", x: energy.x, y: line(2 * theory), colour: 2 }]),
  ];
}

function GrowthRates(): JSX.Element {
  const growths = panels.value.map(({ growth }) => growth);
  const first = growths.find(Boolean);
  if (!first) return <p class="growth-rate">The growth rate is fitted as the run goes.</p>;
  const { factor, name } = unitOf("t");
  const said = (rate: number): string => `${short(rate / factor, 2)}${name && ` per ${name.replace("years", "year")}`}`;
  const rates = growths.map((own, index) => {
    const title = scene.value?.panels[index]?.[0];
    const rate = own ? said(own.rate * (scene.value?.case.timeFactor ?? 1)) : "not yet";
    return `${title ? `${title}: ` : ""}${rate}${own && own.theory !== null ? `; in theory ${said(own.theory)}` : ""}.`;
  });
  return (
    <p class="growth-rate">
      Growth rate of the {first.of}
      {rates.length > 1 ? ".\n" : ": "}
      {rates.join("\n")}
    </p>
  );
}

/** A log axis has no room for a fall, so there a change is drawn by its size. */
function bySize(curves: Curve[]): Curve[] {
  return curves.map((curve) =>
    curve.y.some((value) => (value ?? 0) < 0)
      ? { ...curve, label: `|${curve.label}|`, y: curve.y.map((value) => value && Math.abs(value)) }
      : curve,
  );
}

function curvesOf(plot: Plot, runs: number[][][]): Curve[] {
  const current = scene.value;
  const isComparison = runs.length > 1;
  return runs.flatMap((rows, run) => {
    const x = rows.map(([time = 0]) => time * unitOf("t").factor);
    return plot.curves
      .slice(0, isComparison ? (runs.length > 2 ? 1 : 2) : undefined)
      .map(([column, label], index): Curve => {
        const place = current?.columns.indexOf(column) ?? 0;
        const first = plot.isChange ? (rows[0]?.[place] ?? 0) : 0;
        const y = rows.map((row) => ((row[place] ?? 0) - first) * unitOf(column).factor);
        if (!isComparison) return { label, x, y, colour: COLOURS[column] ?? index };
        return {
          label: `${current?.panels[run]?.[0]}${plot.curves.length > 1 ? `: ${label}` : ""}`,
          x,
          y,
          colour: run,
          ...(index > 0 ? { style: "dashed" } : {}),
        };
      });
  });
}

/** The histories, no more often than a plot can be read. Those of a new run come at once. */
function useHistories(): number[][][] {
  const shown = useSignal({ run: run.peek(), histories: histories.peek() });
  useEffect(() => {
    let last = 0;
    return histories.subscribe((latest) => {
      if (isPlaying.peek() && performance.now() - last < REDRAW_MS && !panels.peek()[0]?.present) return;
      [last, shown.value] = [performance.now(), { run: run.peek(), histories: latest }];
    });
  }, [shown]);
  return shown.value.run === run.value ? shown.value.histories : histories.peek();
}

export function HistoryPlot(): JSX.Element {
  const current = scene.value;
  const [chosen, logChoice, shown] = [useSignal<string | null>(null), useSignal<boolean | null>(null), useHistories()];
  // A problem file's own parameter may have taken the key's name.
  const isInLink = control("plot")?.kind === "choice";
  const wanted = [isInLink ? setting("plot") : chosen.value, current?.case.plot];
  const plots = plotsFor(features.value, current?.case.isGrowthKinetic ?? false);
  const [key, plot] = wanted.map((name) => plots.find(([own]) => own === name)).find(Boolean) ?? plots[0] ?? [];
  const time = unitOf("t");
  const isLog = logChoice.value ?? plot?.isLog ?? false;
  const [start, end] = [current?.looks[0]?.start ?? 0, Math.max(current?.case.tEnd ?? 0, shown[0]?.at(-1)?.[0] ?? 0)];
  const curves = !plot
    ? []
    : key === "growth" && shown.length === 1
      ? growthCurves(plot, shown[0] ?? [])
      : curvesOf(plot, shown);
  return (
    <section class="plot history" aria-label="History">
      <div class="plot-head">
        <select
          aria-label="Plot"
          value={key}
          onChange={(event) => {
            [chosen.value, logChoice.value] = [event.currentTarget.value, null];
            if (isInLink) attempt(change(["plot", event.currentTarget.value]));
          }}
        >
          {plots.map(([own, { label }]) => (
            <option key={own} value={own}>
              {label}
            </option>
          ))}
        </select>
        <Check isOn={isLog} onChange={(isOn) => (logChoice.value = isOn)} label="Log axis" />
      </div>
      {plot && (
        <Chart
          curves={isLog ? bySize(curves) : curves}
          xLabel={withUnit("time", time)}
          yLabel={plot.isChange ? withUnit("change", unitOf("total")) : unitOf(plot.curves[0]?.[0] ?? "").name}
          isLog={isLog}
          isFromZero={plot.isFromZero ?? false}
          xRange={[
            Math.min(start, shown[0]?.[0]?.[0] ?? start) * time.factor,
            (end > start ? end : start + 1) * time.factor,
          ]}
        />
      )}
      {key === "growth" && <GrowthRates />}
    </section>
  );
}

export function CutPlot(): JSX.Element {
  const current = scene.value;
  const curves = panels.value.flatMap(({ details }, index): Curve[] => {
    const label = current?.panels[index]?.[0] ?? current?.looks[0]?.label ?? "";
    return details?.cut ? [{ label, x: details.cut.along, y: details.cut.values, colour: index }] : [];
  });
  return (
    <section class="plot cut-plot" aria-label="Line cut">
      <div class="plot-head">
        <h3>Along the line</h3>
        <button type="button" onClick={() => attempt(change(["cut", "default"]))}>
          Remove
        </button>
      </div>
      <Chart curves={curves} xLabel={withUnit("distance from the dot", current?.case.units.length)} />
    </section>
  );
}
