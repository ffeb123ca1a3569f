import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { download, stem } from "../export/download";
import { inUnit, shownValue, withUnit } from "../format";
import { attempt, change } from "../state/actions";
import { control, isCosmetic, lab, scene, unitOf, written } from "../state/store";
import type { SweepResult } from "../worker/side-runs";
import { Chart } from "./Chart";

const OUTCOMES: Record<string, string> = {
  error_mean: "Mean divergence error",
  error_max: "Largest divergence error",
  divb_mean: "Mean |∇·B|",
  divv_mean: "Mean |∇·v|",
  magnetic: "Magnetic energy",
  kinetic: "Kinetic energy",
  momentum: "Momentum",
};

/** Runs each point of the case's sweep to its end, and plots how it came out. */
export function Sweep(): JSX.Element {
  const current = scene.value;
  const [key, points] = current?.sweep ?? ["", []];
  const results = useSignal<[number, SweepResult][]>([]);
  const outcome = useSignal(current?.case.plot === "compression" ? "divv_mean" : "error_mean");
  const end = current?.case.tEnd ?? 0;
  // Changing the view changes the links but not what they come to.
  const decisive = JSON.stringify([
    key,
    end,
    current?.case.source,
    current?.case.controls.map((own) => (isCosmetic(own) ? "" : own.value)),
  ]);
  // `decisive` stands for the points.
  useEffect(() => {
    let isWanted = true;
    const run = async (): Promise<void> => {
      results.value = [];
      for (const [value, link] of points.toSorted(([a], [b]) => a - b)) {
        let result: SweepResult | null = null;
        while (isWanted && !result) result = await lab.sweep(link, end);
        if (isWanted && result) results.value = [...results.value, [value, result]];
      }
    };
    attempt(run());
    return () => {
      isWanted = false;
    };
  }, [decisive]);

  const swept = control(key);
  const label = withUnit(swept?.label ?? key, swept?.unit);
  const shown = (value: number): number => (swept ? Number(shownValue(swept, String(value))) : value);
  const place = current?.columns.indexOf(outcome.value) ?? 0;
  const stable = results.value
    .filter(([, { unstable }]) => !unstable)
    .map(([value, { row }]) => [shown(value), (row[place] ?? 0) * unitOf(outcome.value).factor] as const);
  const lowest = stable.toSorted(([, a], [, b]) => a - b)[0];
  const failed = results.value.length - stable.length;
  const values = points.map(([value]) => shown(value));
  const table = (): string =>
    [
      [key, ...(current?.columns ?? []), "outcome"],
      ...results.value.map(([value, { row, unstable }]) => [value, ...written(row), unstable ? "unstable" : "ok"]),
    ].join("\n");
  return (
    <section class="plot sweep" aria-label="Sweep">
      <div class="plot-head">
        <select
          aria-label="Outcome"
          value={outcome.value}
          onChange={({ currentTarget }) => {
            outcome.value = currentTarget.value;
          }}
        >
          {Object.entries(OUTCOMES).map(([column, text]) => (
            <option key={column} value={column}>
              {text}
            </option>
          ))}
        </select>
        <button
          type="button"
          aria-label="Save the sweep as CSV"
          onClick={() => download(`${stem()}-sweep.csv`, `${table()}\n`)}
        >
          CSV
        </button>
        <button type="button" onClick={() => attempt(change(["sweep", "default"]))}>
          Remove
        </button>
      </div>
      <Chart
        curves={[
          {
            label: `at t = ${inUnit(end, unitOf("t"))}`,
            x: stable.map(([x]) => x),
            y: stable.map(([, y]) => y),
            colour: 0,
            style: "marked",
          },
        ]}
        xLabel={label}
        yLabel={unitOf(outcome.value).name}
        isLog={/error|div/.test(outcome.value)}
        xRange={[Math.min(...values), Math.max(...values)]}
      />
      <p role="status">
        {results.value.length < points.length
          ? `Running ${results.value.length + 1} of ${points.length}…`
          : lowest && `Lowest at ${label} = ${lowest[0]}.`}
        {failed > 0 && ` ${failed} went unstable.`}
      </p>
    </section>
  );
}
