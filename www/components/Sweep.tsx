import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Curve } from "../drawing/curves";
import { download, stem } from "../export/download";
import { csvOf } from "../export/tables";
import { inUnit, shownValue, withUnit } from "../format";
import { change } from "../state/actions";
import { control, features, lab, scene, unitOf, written } from "../state/store";
import { attempt } from "../state/turns";
import type { Feature, Sweep as Plan } from "../types";
import type { SweepResult } from "../worker/side-runs";
import { Chart } from "./Chart";

/** By each point's link. */
type Results = Map<string, SweepResult>;

const ERROR = "reference_error";
/** Each column of the history that can be plotted, and what a run must have for it to be anything but zero. */
const OUTCOMES: [string, string, Feature][] = [
  ["error_mean", "Mean divergence error", "field"],
  ["error_max", "Largest divergence error", "field"],
  ["divb_mean", "Mean |∇·B|", "field"],
  ["kinetic", "Kinetic energy", "motion"],
  ["magnetic", "Magnetic energy", "field"],
  ["divv_mean", "Mean |∇·v|", "motion"],
  ["momentum", "Momentum", "motion"],
];

function outcomesOf(results: Results): [string, string][] {
  const [all, look] = [[...results.values()], scene.value?.looks[0]];
  const hasError = look?.reference && (all.length === 0 || all.some(({ error }) => error !== null));
  const ofError: [string, string][] = hasError ? [[ERROR, `Error in ${look.judged} (${look.reference} solution)`]] : [];
  return [
    ...ofError,
    ...OUTCOMES.flatMap(([column, label, need]): [string, string][] =>
      features.value.has(need) ? [[column, label]] : [],
    ),
  ];
}

function outcomeIn({ row, error }: SweepResult, outcome: string): number | null {
  return outcome === ERROR ? error : (row[scene.value?.columns.indexOf(outcome) ?? 0] ?? 0) * unitOf(outcome).factor;
}

/** A point that has not been run has its row too, which says so. */
function tableOf({ key, series }: Plan, results: Results): string {
  const columns = scene.value?.columns ?? [];
  const rows = series.flatMap(([title, points]) =>
    points.map(([value, link]) => {
      const result = results.get(link);
      const outcome = result ? (result.unstable ? "unstable" : "ok") : "not run yet";
      return [
        value,
        ...(result ? written(result.row) : columns.map(() => null)),
        result?.error ?? null,
        outcome,
        title,
        link,
      ];
    }),
  );
  const names = [...columns, ERROR, "outcome", "panel", "link"].map((name) => (name === key ? `final_${name}` : name));
  return csvOf([[key, ...names], ...rows]);
}

/** Runs each point of a sweep to its own end, and plots how it came out. */
export function Sweep({ of }: { of: Plan }): JSX.Element {
  const [results, chosen] = [useSignal<Results>(new Map()), useSignal<string | null>(null)];
  const links = of.series.flatMap(([, points]) => points.toSorted(([a], [b]) => a - b).map(([, link]) => link));
  useEffect(() => {
    let isWanted = true;
    const run = async (): Promise<void> => {
      for (const link of links) {
        let result: SweepResult | null = null;
        while (isWanted && !result) result = await lab.sweep(link);
        if (isWanted && result) results.value = new Map([...results.value, [link, result]]);
      }
    };
    attempt(run());
    return () => {
      isWanted = false;
    };
  }, []);

  const outcomes = outcomesOf(results.value);
  const usual = scene.value?.case.plot === "compression" ? "divv_mean" : null;
  const [outcome = ""] = outcomes.find(([column]) => column === (chosen.value ?? usual)) ?? outcomes[0] ?? [];
  const swept = control(of.key);
  const label = withUnit(swept?.label ?? of.key, swept?.unit);
  const shown = (value: number): number => (swept ? Number(shownValue(swept, String(value))) : value);
  const stable = [...results.value.values()].filter(({ unstable }) => !unstable);
  const ends = new Set(stable.map(({ row }) => inUnit(row[0] ?? 0, unitOf("t"))));
  const when =
    ends.size > 1
      ? "at each run's own end"
      : `at t = ${[...ends][0] ?? inUnit(scene.value?.case.tEnd ?? 0, unitOf("t"))}`;
  const curves = of.series.map(([title, points], colour): Curve => {
    const sorted = points.toSorted(([a], [b]) => a - b);
    const heightOf = (result?: SweepResult): number | null =>
      result && !result.unstable ? outcomeIn(result, outcome) : null;
    const [x, y] = [sorted.map(([value]) => shown(value)), sorted.map(([, link]) => heightOf(results.value.get(link)))];
    return { label: title ? `${title}, ${when}` : when, x, y, colour, style: "marked" };
  });
  const lowestOf = ({ x, y }: Curve, index: number): string => {
    const [found, title] = [y.filter((value) => value !== null), of.series[index]?.[0]];
    const [low, high] = [Math.min(...found), Math.max(...found)];
    const words =
      high - low > 1e-6 * Math.abs(high) ? `Lowest at ${label} = ${x[y.indexOf(low)]}.` : "The same at every value.";
    return found.length < 2 ? "" : `${title ? `${title}: ` : ""}${words}`;
  };
  const [done, values] = [links.filter((link) => results.value.has(link)).length, curves[0]?.x ?? []];
  const failed = results.value.size - stable.length;
  return (
    <section class="plot sweep" aria-label="Sweep">
      <div class="plot-head">
        <select
          aria-label="Outcome"
          value={outcome}
          onChange={({ currentTarget }) => (chosen.value = currentTarget.value)}
        >
          {outcomes.map(([column, text]) => (
            <option key={column} value={column}>
              {text}
            </option>
          ))}
        </select>
      </div>
      <Chart
        curves={curves}
        xLabel={of.isOverridden ? `${label}, until it is changed mid-run` : label}
        yLabel={unitOf(outcome).name}
        isLog={/error|div/.test(outcome) && curves.some(({ y }) => y.some(Boolean))}
        xRange={[Math.min(...values), Math.max(...values)]}
      />
      <div class="plot-foot">
        <p role="status">
          {done < links.length ? `Running ${done + 1} of ${links.length}…` : curves.map(lowestOf).join(" ")}
          {failed > 0 && ` ${failed} went unstable.`}
        </p>
        <button
          type="button"
          aria-label="Save the sweep as CSV"
          onClick={() =>
            download(`${stem()}-sweep${done < links.length ? "-unfinished" : ""}.csv`, tableOf(of, results.value))
          }
        >
          CSV
        </button>
        <button type="button" onClick={() => attempt(change(["sweep", "default"]))}>
          Remove
        </button>
      </div>
    </section>
  );
}
