import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Check } from "../checkbox";
import type { Curve } from "../drawing/curves";
import { type Plot, plotsFor } from "../drawing/plots";
import { short, withUnit } from "../format";
import { attempt, change } from "../state/actions";
import { control, features, histories, isPlaying, panels, scene, setting, unitOf } from "../state/store";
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
  const fitted: Curve = { label: "fit", x: energy.x, y: line(fit.rate), colour: 1, style: "dashed" };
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
  const rates = growths.map((own) => (own ? said(own.rate * (scene.value?.case.timeFactor ?? 1)) : "not yet"));
  return (
    <p class="growth-rate">
      Growth rate of the {first.of}: {rates.join(", ")}
      {first.theory !== null && `; in theory ${said(first.theory)}`}.
    </p>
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
        if (!isComparison) return { label, x, y, colour: index };
        return {
          label: `${current?.panels[run]?.[0]}: ${label}`,
          x,
          y,
          colour: run,
          ...(index > 0 ? { style: "dashed" } : {}),
        };
      });
  });
}

export function HistoryPlot(): JSX.Element {
  const current = scene.value;
  const [chosen, logChoice, shown] = [
    useSignal<string | null>(null),
    useSignal<boolean | null>(null),
    useSignal(histories.peek()),
  ];
  useEffect(() => {
    let last = 0;
    return histories.subscribe((runs) => {
      if (
        isPlaying.peek() &&
        performance.now() - last < REDRAW_MS &&
        runs[0]?.[0] === shown.peek()[0]?.[0] &&
        !panels.peek()[0]?.present
      )
        return;
      [last, shown.value] = [performance.now(), runs];
    });
  }, [shown]);
  // A problem file's own parameter may have taken the key's name.
  const isInLink = control("plot")?.kind === "choice";
  const wanted = [isInLink ? setting("plot") : chosen.value, current?.case.plot];
  const plots = plotsFor(features.value, current?.case.isGrowthKinetic ?? false);
  const [key, plot] = wanted.map((name) => plots.find(([own]) => own === name)).find(Boolean) ?? plots[0] ?? [];
  const time = unitOf("t");
  const isLog = logChoice.value ?? plot?.isLog ?? false;
  const [start, end] = [
    current?.looks[0]?.start ?? 0,
    Math.max(current?.case.tEnd ?? 0, shown.value[0]?.at(-1)?.[0] ?? 0),
  ];
  return (
    <section class="plot" aria-label="History">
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
        <Check of={logChoice} isOn={isLog} label="Log axis" />
      </div>
      {plot && (
        <Chart
          curves={
            key === "growth" && shown.value.length === 1
              ? growthCurves(plot, shown.value[0] ?? [])
              : curvesOf(plot, shown.value)
          }
          xLabel={withUnit("time", time)}
          yLabel={unitOf(plot.curves[0]?.[0] ?? "").name}
          isLog={isLog}
          isFromZero={plot.isFromZero ?? false}
          xRange={[
            Math.min(start, shown.value[0]?.[0]?.[0] ?? start) * time.factor,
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
    <section class="plot" aria-label="Line cut">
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
