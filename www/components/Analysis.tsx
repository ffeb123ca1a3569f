import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { ChartProps, Curve } from "../drawing/curves";
import { download, stem } from "../export/download";
import { inUnit, short, withUnit } from "../format";
import { faultOf, type Point } from "../messages";
import { attempt } from "../state/actions";
import { type AsideLine, openAside } from "../state/aside";
import { isCosmetic, lab, panels, scene, unitOf } from "../state/store";
import type { Findings, Statistics } from "../types";
import { Chart } from "./Chart";

const INTERVAL_MS = 400;
const NUMBERS = ["Mach", "Alfvénic Mach", "Re", "Rm", "Pm", "Alfvén speed"];
const FILES = [
  ["spectra", "-spectra.csv", "Spectra (.csv)"],
  ["pdfs", "-pdfs.csv", "PDFs (.csv)"],
  ["npy", "-grid.npy", "Grid (.npy)"],
  ["vtk", "-grid.vtk", "Grid (.vtk)"],
] as const;

const shells = (energies: number[]): Point[] => energies.map((energy, k): Point => [k, energy]).slice(1);
const VIEWS: Record<string, { xLabel: string; isLogX?: boolean; points: (of: Statistics) => Point[] }> = {
  "Kinetic spectrum": { xLabel: "waves a box", isLogX: true, points: ({ kinetic }) => shells(kinetic) },
  "Magnetic spectrum": { xLabel: "waves a box", isLogX: true, points: ({ magnetic }) => shells(magnetic) },
  "PDF of density": { xLabel: "ln(ρ/ρ₀)", points: ({ densityPdf }) => densityPdf },
  "PDF of the field": { xLabel: "log₁₀ B²", points: ({ fieldPdf }) => fieldPdf },
};

function chartOf(name: string, { now, mean }: Findings): ChartProps {
  const { xLabel = "", isLogX = false, points = () => [] } = VIEWS[name] ?? {};
  const curve = (label: string, of: Statistics, colour: number): Curve => {
    const filled = points(of).filter(([, y]) => y > 0);
    return {
      label,
      colour,
      x: filled.map(([x]) => x),
      y: filled.map(([, y]) => y),
      style: colour ? "dashed" : "marked",
    };
  };
  const field = scene.value?.case.units.field.name;
  return {
    xLabel: field && xLabel.includes("B") ? `${xLabel}, with B in ${field}` : xLabel,
    yLabel: isLogX ? unitOf("kinetic").name : "",
    isLog: true,
    isLogX,
    curves: [curve("now", now, 0), curve("time average", mean ?? now, 1)],
  };
}

/** What decides the result and the measurement. When it changes, the averages start afresh. */
function decisiveSettings(): string {
  const { source, controls = [] } = scene.value?.case ?? {};
  const decisive = controls.filter(
    (own) => (!isCosmetic(own) || own.group === "analysis") && !["t_end", "then"].includes(own.key),
  );
  return JSON.stringify([
    source,
    scene.value?.looks[0]?.start,
    scene.value?.panels[0]?.[0],
    decisive.map(({ value }) => value),
  ]);
}

/** Spectra and PDFs of the first panel, measured in another worker as often as it can manage. */
export function Analysis(): JSX.Element {
  const [findings, fault, view] = [useSignal<Findings | null>(null), useSignal(""), useSignal("Kinetic spectrum")];
  const line = useRef<AsideLine | null>(null);
  const decisive = decisiveSettings();
  // `decisive` stands for the case.
  useEffect(() => {
    const onFault = (message: string): void => {
      fault.value = `The analysis stopped: ${message}`;
    };
    const own = openAside(onFault);
    [line.current, findings.value, fault.value] = [own, null, ""];
    const keepUp = async (): Promise<void> => {
      let measured = "";
      while (line.current === own) {
        const progress = panels.peek()[0]?.progress;
        const state = `${progress?.time} ${progress?.eventsDone}`;
        if (progress && state !== measured) {
          measured = state;
          findings.value = await own.aside.measure(await lab.packed());
        }
        await new Promise((resolve) => setTimeout(resolve, INTERVAL_MS));
      }
    };
    keepUp().catch((thrown) => line.current === own && onFault(faultOf(thrown).message));
    return () => {
      line.current = null;
      own.close();
    };
  }, [decisive]);

  const found = findings.value;
  const save = async (what: string, ending: string): Promise<void> => {
    if (line.current) download(stem() + ending, await line.current.aside.file(what));
  };
  const cell = (value: number | undefined): string => (Number.isFinite(value) ? short(value ?? 0) : "–");
  return (
    <section class="plot analysis" aria-label="Analysis">
      <div class="plot-head">
        <select
          aria-label="Statistic"
          value={view.value}
          onChange={({ currentTarget }) => {
            view.value = currentTarget.value;
          }}
        >
          {Object.keys(VIEWS).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <span class="when">{found && `t = ${inUnit(found.time, unitOf("t"))}`}</span>
      </div>
      {(fault.value || !found) && <p role="status">{fault.value || "Measuring…"}</p>}
      {found && (
        <>
          <Chart {...chartOf(view.value, found)} />
          <table>
            <thead>
              <tr>
                <td />
                <th scope="col">now</th>
                <th scope="col">mean</th>
              </tr>
            </thead>
            <tbody>
              {NUMBERS.map((name, index) => (
                <tr key={name}>
                  <th scope="row">{name.endsWith("speed") ? withUnit(name, scene.value?.case.units.speed) : name}</th>
                  <td>{cell(found.now.numbers[index])}</td>
                  <td>{cell(found.mean?.numbers[index])}</td>
                </tr>
              ))}
            </tbody>
          </table>
          <div class="buttons">
            {FILES.map(([what, ending, label]) => (
              <button key={what} type="button" onClick={() => attempt(save(what, ending))}>
                {label}
              </button>
            ))}
          </div>
        </>
      )}
    </section>
  );
}
